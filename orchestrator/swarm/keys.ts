import { generateKeyPairSync, randomBytes, randomInt } from 'node:crypto';
import { times, wholePower } from '../../agents/common/numbers.js';
import { deriveSeed, shuffled } from '../../agents/common/random.js';
import type { VppPrivacy } from '../../agents/vpp/privacy/config.js';
import type { NoisePlan } from '../../protocol/privacy.js';

/** The last 32 bytes of an X25519 key's DER form are the key itself. */
function newKeyPair(): Pick<VppPrivacy, 'privateKey' | 'publicKey'> {
  const { privateKey, publicKey } = generateKeyPairSync('x25519', {
    privateKeyEncoding: { type: 'pkcs8', format: 'der' },
    publicKeyEncoding: { type: 'spki', format: 'der' },
  });
  return {
    privateKey: privateKey.subarray(-32).toString('base64url'),
    publicKey: publicKey.subarray(-32).toString('base64url'),
  };
}

/**
 * Fresh keys for each VPP, by id. The VPPs stand in a ring in random order, each paired with log₂ N on either side, so
 * that fewer than 2·log₂ N colluders cannot cut the ring. With `noiseSeed`, the noise is repeatable and no secret.
 */
export function dealKeys(
  ids: readonly string[],
  noise?: NoisePlan,
  noiseSeed?: number,
): Map<string, VppPrivacy> {
  const ring = shuffled(ids, () => randomInt(wholePower(2, 47)) / wholePower(2, 47)).map((id) => ({
    id,
    ...newKeyPair(),
  }));
  const reach = Math.ceil(Math.log2(ring.length));
  return new Map(
    ring.map(({ id, privateKey, publicKey }, place) => {
      const places = new Set(times(2 * reach + 1, (k) => (place + k - reach + ring.length) % ring.length));
      places.delete(place);
      const peers = [...places].map((other) => ({ id: ring[other].id, publicKey: ring[other].publicKey }));
      const secret =
        noiseSeed === undefined ? randomBytes(32).toString('hex') : deriveSeed('noise', noiseSeed, id);
      return [
        id,
        { privateKey, publicKey, peers, noise: noise && { ...noise, secret, fleetSize: ring.length } },
      ];
    }),
  );
}
