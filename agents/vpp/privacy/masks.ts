import { createPrivateKey, createPublicKey, diffieHellman, hkdfSync } from 'node:crypto';
import { addWords, toWords } from '../../../protocol/masked.js';
import type { VppPrivacy } from './config.js';
import { keystream } from './keystream.js';

/** Pairwise masks (Bonawitz et al., CCS 2017): of two peers, one adds what the other subtracts. */
export function createMasker(
  id: string,
  own: VppPrivacy,
): (words: BigInt64Array, requestDigest: string) => void {
  const curve = { kty: 'OKP', crv: 'X25519' };
  const privateKey = createPrivateKey({
    format: 'jwk',
    key: { ...curve, d: own.privateKey, x: own.publicKey },
  });
  const pairs = own.peers.map((peer) => {
    const publicKey = createPublicKey({ format: 'jwk', key: { ...curve, x: peer.publicKey } });
    const label = `stackelgrid masks ${[id, peer.id].sort().join(' ')}`;
    const secret = new Uint8Array(
      hkdfSync('sha256', diffieHellman({ privateKey, publicKey }), '', label, 32),
    );
    return { secret, sign: id < peer.id ? (1 as const) : (-1 as const) };
  });
  return (words, requestDigest) => {
    for (const { secret, sign } of pairs)
      addWords(words, toWords(keystream(secret, requestDigest, words.byteLength)), sign);
  };
}
