import { hkdfSync } from 'node:crypto';
import { addWords, toWords } from '../../../protocol/masked.js';
import type { VppPrivacy } from './config.js';
import { keystream } from './keystream.js';
import { importPrivateKey, sharedSecret } from './x25519.js';

const SECRET_BYTES = 32;

/** Pairwise masks (Bonawitz et al., CCS 2017): of two peers, one adds what the other subtracts. */
export function createMasker(
  id: string,
  own: VppPrivacy,
): (words: BigInt64Array, requestDigest: string) => void {
  const privateKey = importPrivateKey(own);
  // In one buffer, because a host holds tens of these for each of its VPPs.
  const secrets = Buffer.alloc(SECRET_BYTES * own.peers.length);
  own.peers.forEach((peer, k) => {
    const label = `stackelgrid masks ${[id, peer.id].sort().join(' ')}`;
    const shared = sharedSecret(privateKey, peer.publicKey);
    secrets.set(
      new Uint8Array(hkdfSync('sha256', shared, own.salt ?? '', label, SECRET_BYTES)),
      SECRET_BYTES * k,
    );
  });
  const signs = own.peers.map((peer) => (id < peer.id ? 1 : -1));
  return (words, requestDigest) =>
    signs.forEach((sign, k) => {
      const secret = secrets.subarray(SECRET_BYTES * k, SECRET_BYTES * (k + 1));
      addWords(words, toWords(keystream(secret, requestDigest, words.byteLength)), sign);
    });
}
