import { createCipheriv, createHmac } from 'node:crypto';

const ZERO_NONCE = Buffer.alloc(16);
let zeros = Buffer.alloc(0);

/** ChaCha20 under a key that serves this one request, which is why the nonce may be fixed. */
export function keystream(secret: Uint8Array | string, requestDigest: string, bytes: number): Buffer {
  const key = createHmac('sha256', secret).update(requestDigest).digest();
  if (zeros.length < bytes) zeros = Buffer.alloc(bytes);
  return createCipheriv('chacha20', key, ZERO_NONCE).update(zeros.subarray(0, bytes));
}
