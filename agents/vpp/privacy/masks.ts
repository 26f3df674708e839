import { hkdfSync } from 'node:crypto';
import { addWords, toWords } from '../../../protocol/masked.js';
import type { VppPrivacy } from './config.js';
import { keystream } from './keystream.js';
import { importPrivateKey, sharedSecret } from './x25519.js';

/** Pairwise masks (Bonawitz et al., CCS 2017): of two peers, one adds what the other subtracts. */
export function createMasker(
  id: string,
  own: VppPrivacy,
): (words: BigInt64Array, requestDigest: string) => void {
  const privateKey = importPrivateKey(own);
  const pairs = own.peers.map((peer) => {
    const label = `stackelgrid masks ${[id, peer.id].sort().join(' ')}`;
    const secret = new Uint8Array(
      hkdfSync('sha256', sharedSecret(privateKey, peer.publicKey), own.salt ?? '', label, 32),
    );
    return { secret, sign: id < peer.id ? (1 as const) : (-1 as const) };
  });
  return (words, requestDigest) => {
    for (const { secret, sign } of pairs)
      addWords(words, toWords(keystream(secret, requestDigest, words.byteLength)), sign);
  };
}
