// Compiles into dist/ unless the sources are unchanged. Types are checked by `npm run typecheck`.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const STAMP = 'dist/.sources';
const sources = ['protocol', 'agents', 'orchestrator', 'deploy', 'test']
  .filter((folder) => existsSync(folder))
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
  .filter((file) => file.endsWith('.ts'))
  .sort();
const hash = createHash('sha256');
for (const file of [...sources, 'package.json', 'tsconfig.json', 'scripts/build.js']) {
  hash.update(file).update(readFileSync(file));
}
const digest = hash.digest('hex');

if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== digest) {
  rmSync('dist', { recursive: true, force: true });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
    stdio: ['ignore', 2, 2],
  });
  chmodSync('dist/orchestrator/cli/main.js', 0o755);
  writeFileSync(STAMP, digest);
}
