import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './cli.js';

/** The test vectors as docs/protocol.md prints them, with each VPP's peers added. */
export function maskingVectors() {
  const page = readFileSync(join(ROOT, 'docs', 'protocol.md'), 'utf8');
  const vectors = JSON.parse(/### Test vectors[^]*?```json\n([^]*?)```/.exec(page)[1]);
  const vpps = vectors.vpps.map((vpp) => ({
    ...vpp,
    salt: vectors.salt,
    peers: vectors.vpps.filter((peer) => peer !== vpp).map(({ id, publicKey }) => ({ id, publicKey })),
  }));
  return { ...vectors, vpps };
}
