import {
  createPrivateKey,
  createPublicKey,
  diffieHellman,
  generateKeyPairSync,
  type KeyObject,
} from 'node:crypto';

/** Each half is 32 bytes in base64url. */
export interface KeyPair {
  privateKey: string;
  publicKey: string;
}

const CURVE = { kty: 'OKP', crv: 'X25519' };
const PKCS8_HEADER = Buffer.from('302e020100300506032b656e04220420', 'hex');

/** The last 32 bytes of an X25519 key's DER form are the key itself. */
function keyIn(der: Buffer): string {
  return der.subarray(-32).toString('base64url');
}

export function newKeyPair(): KeyPair {
  const { privateKey, publicKey } = generateKeyPairSync('x25519', {
    privateKeyEncoding: { type: 'pkcs8', format: 'der' },
    publicKeyEncoding: { type: 'spki', format: 'der' },
  });
  return { privateKey: keyIn(privateKey), publicKey: keyIn(publicKey) };
}

export function publicKeyOf(privateKey: string): string {
  const key = Buffer.concat([PKCS8_HEADER, Buffer.from(privateKey, 'base64url')]);
  const imported = createPrivateKey({ key, type: 'pkcs8', format: 'der' });
  return keyIn(createPublicKey(imported).export({ type: 'spki', format: 'der' }));
}

export function importPrivateKey({ privateKey, publicKey }: KeyPair): KeyObject {
  return createPrivateKey({ format: 'jwk', key: { ...CURVE, d: privateKey, x: publicKey } });
}

export function sharedSecret(privateKey: KeyObject, peerKey: string): Buffer {
  const publicKey = createPublicKey({ format: 'jwk', key: { ...CURVE, x: peerKey } });
  return diffieHellman({ privateKey, publicKey });
}

/** A point of small order gives everyone the same secret, and OpenSSL refuses it. */
export function isUsablePublicKey(publicKey: string): boolean {
  try {
    sharedSecret(generateKeyPairSync('x25519').privateKey, publicKey);
    return true;
  } catch {
    return false;
  }
}
