import { toWatts } from '../../../protocol/values.js';
import { square, sum, times } from '../../common/numbers.js';
import { standardNormal } from '../../common/random.js';
import { keystream } from './keystream.js';

/** Scales each release of `steps` values down to a root mean square of `clip` MW. Rounding never adds to it. */
export function clipReleases(watts: readonly number[], steps: number, clip: number): number[] {
  const longest = toWatts(clip) * Math.sqrt(steps);
  return times(watts.length / steps, (release) => {
    const values = watts.slice(release * steps, (release + 1) * steps);
    const length = Math.sqrt(sum(values.map(square)));
    return length <= longest ? values : values.map((value) => Math.trunc((value * longest) / length));
  }).flat();
}

/** Gaussian noise in whole watts. A repeated request gets the same, so asking again averages nothing away. */
export function drawNoise(
  secret: string,
  requestDigest: string,
  count: number,
  sigmaWatts: number,
): number[] {
  const bytes = keystream(secret, requestDigest, 16 * count);
  let offset = 0;
  const uniform = (): number => {
    offset += 8;
    return (
      ((bytes.readUInt32LE(offset - 8) >>> 11) * 0x1_0000_0000 + bytes.readUInt32LE(offset - 4)) /
      (Number.MAX_SAFE_INTEGER + 1)
    );
  };
  return times(count, () => Math.round(sigmaWatts * standardNormal(uniform)));
}
