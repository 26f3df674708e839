import { randomBytes, randomInt } from 'node:crypto';
import { times, wholePower } from '../../agents/common/numbers.js';
import { shuffled } from '../../agents/common/random.js';
import type { DealtPrivacy } from '../../agents/vpp/privacy/config.js';
import { noiseSecretOf } from '../../agents/vpp/privacy/noise.js';
import { keyFileName } from '../../agents/vpp/privacy/own-key.js';
import { newKeyPair } from '../../agents/vpp/privacy/x25519.js';
import type { NoisePlan } from '../../protocol/privacy.js';

/**
 * Fresh keys for each VPP or pool, by id. They stand in a ring in random order, each paired with log₂ N on either side, so
 * that fewer than 2·log₂ N colluders cannot cut the ring. With `noiseSeed`, the noise is repeatable and no secret.
 * A VPP in `ownKeys` has handed over that public key, and is dealt no secret.
 */
export function dealKeys(
  ids: readonly string[],
  noise?: NoisePlan & { fleetSize?: number },
  noiseSeed?: number,
  ownKeys: ReadonlyMap<string, string> = new Map(),
): Map<string, DealtPrivacy> {
  const salt = randomBytes(16).toString('hex');
  const ring = shuffled(ids, () => randomInt(wholePower(2, 47)) / wholePower(2, 47)).map((id) => {
    const publicKey = ownKeys.get(id);
    return { id, ...(publicKey === undefined ? newKeyPair() : { publicKey, privateKey: undefined }) };
  });
  const reach = Math.ceil(Math.log2(ring.length));
  return new Map(
    ring.map(({ id, privateKey, publicKey }, place): [string, DealtPrivacy] => {
      const places = new Set(times(2 * reach + 1, (k) => (place + k - reach + ring.length) % ring.length));
      places.delete(place);
      const peers = [...places].map((other) => ({ id: ring[other].id, publicKey: ring[other].publicKey }));
      const shared = {
        publicKey,
        salt,
        peers,
        noise: noise && { ...noise, fleetSize: noise.fleetSize ?? ring.length },
      };
      if (privateKey === undefined) return [id, { ...shared, keyFile: keyFileName(id) }];
      const secret = noiseSeed === undefined ? randomBytes(32).toString('hex') : noiseSecretOf(noiseSeed, id);
      return [id, { privateKey, ...shared, noise: shared.noise && { ...shared.noise, secret } }];
    }),
  );
}
