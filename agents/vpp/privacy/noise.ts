import { toWatts } from '../../../protocol/values.js';
import { times } from '../../common/numbers.js';
import { deriveSeed, standardNormal } from '../../common/random.js';
import { discreteGaussian, uniformFrom } from './discrete-gaussian.js';
import { keystream } from './keystream.js';

export const noiseSecretOf = (seed: number | string, vpp: string): string => deriveSeed('noise', seed, vpp);

/** Scales each release of `steps` values down to a root mean square of `clip` MW. Rounding never adds to it. */
export function clipReleases(watts: readonly number[], steps: number, clip: number): number[] {
  const longest = BigInt(toWatts(clip)) * BigInt(toWatts(clip)) * BigInt(steps);
  const squaredLength = (values: number[]): bigint =>
    values.reduce((total, value) => total + BigInt(value) * BigInt(value), 0n);
  return times(watts.length / steps, (release) => {
    let values = watts.slice(release * steps, (release + 1) * steps);
    // The length is checked in whole numbers, because the guarantee rests on it.
    for (let length = squaredLength(values); length > longest; length = squaredLength(values)) {
      const factor = Math.min(1 - Number.EPSILON, Math.sqrt(Number(longest) / Number(length)));
      values = values.map((value) => Math.trunc(value * factor));
    }
    return values;
  }).flat();
}

/** Discrete Gaussian noise in watts. A repeated request gets the same, so asking again averages nothing away. */
export function drawNoise(
  secret: string,
  requestDigest: string,
  count: number,
  sigmaWatts: number,
): number[] {
  let block = 0;
  const below = uniformFrom(() => keystream(secret, `${requestDigest} ${block++}`, 8192));
  return times(count, () => Number(discreteGaussian(BigInt(Math.ceil(sigmaWatts)), below)));
}

/** For saved runs and deployments whose plan lacks `isDiscrete`, and whose ledgers hold answers with this noise. */
export function drawRoundedNoise(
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
