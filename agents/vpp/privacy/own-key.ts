import { createHmac } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { z } from 'zod';
import { InputError, messageOf } from '../../../protocol/errors.js';
import { deriveSeed } from '../../common/random.js';
import type { DealtVppRole, VppRole } from '../config.js';
import { keySchema } from './config.js';
import { newKeyPair, publicKeyOf } from './x25519.js';

const keyFileSchema = z.strictObject({ version: z.literal(1), privateKey: keySchema, publicKey: keySchema });

export function keyFileName(id: string): string {
  return `${id}.key`;
}

/** Writes a new key that only its owner can read, and returns the public half. */
export function makeKeyFile(file: string): string {
  const pair = newKeyPair();
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    writeFileSync(file, JSON.stringify({ version: 1, ...pair }) + '\n', { flag: 'wx', mode: 0o600 });
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    throw new InputError(
      code === 'EEXIST' && syscall === 'open'
        ? `${file} exists, and a key is never overwritten. Name another file`
        : `cannot write ${file}: ${messageOf(error)}`,
    );
  }
  return pair.publicKey;
}

function readPrivateKey(id: string, file: string): string {
  try {
    return keyFileSchema.parse(JSON.parse(readFileSync(file, 'utf8'))).privateKey;
  } catch (error) {
    // A parser's message could quote the key.
    const { code } = error as NodeJS.ErrnoException;
    const reason = code === 'ENOENT' ? 'is missing' : code ? `cannot be read (${code})` : 'is no key file';
    throw new InputError(
      `VPP ${id} has a key of its own, but ${file} ${reason}. Put the file from "stackelgrid keygen" there, or name its folder with --keys`,
    );
  }
}

/** Adds the secrets that a deployment does not hold, if the VPP made its own key. */
export function withOwnKey({ id, stepMinutes, dataCenter, days, privacy }: DealtVppRole): VppRole {
  const role = { id, stepMinutes, dataCenter, days };
  if (!privacy || 'privateKey' in privacy) return { ...role, privacy };
  const { keyFile, ...dealt } = privacy;
  const privateKey = readPrivateKey(id, keyFile);
  const publicKey = publicKeyOf(privateKey);
  if (publicKey !== dealt.publicKey) {
    throw new InputError(
      `${keyFile} has the public key ${publicKey}, but VPP ${id} was deployed with ${dealt.publicKey}. Use that key's file, or deploy again`,
    );
  }
  // The same draws over other data or at another scale would cancel, so the secret covers those as well as the salt.
  const secret = createHmac('sha256', Buffer.from(privateKey, 'base64url'))
    .update(deriveSeed('stackelgrid noise', role, dealt))
    .digest('hex');
  return { ...role, privacy: { ...dealt, privateKey, noise: dealt.noise && { ...dealt.noise, secret } } };
}
