// Compiles into dist/ unless the sources are unchanged. Types are checked by `npm run typecheck`.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const STAMP = 'dist/.sources';
const sources = ['protocol', 'agents', 'orchestrator', 'deploy', 'test']
  .filter((folder) => existsSync(folder))
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
  .filter((file) => /\.(ts|css)$/.test(file))
  .sort();
const hash = createHash('sha256');
for (const file of [...sources, 'package.json', 'tsconfig.json', 'scripts/build.js']) {
  hash.update(file).update(readFileSync(file));
}
const digest = hash.digest('hex');

if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== digest) {
  console.error('compiling; this is needed again only after the source changes');
  rmSync('dist', { recursive: true, force: true });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
    stdio: ['ignore', 2, 2],
  });
  const { buildSync } = await import('esbuild');
  buildSync({
    entryPoints: ['orchestrator/report/browser/main.ts', 'orchestrator/report/browser/style.css'],
    outdir: 'dist/orchestrator/report/bundle',
    bundle: true,
    minify: true,
    banner: { js: '/*! Includes Apache ECharts (Apache-2.0) and ZRender (BSD-3-Clause). */' },
  });
  chmodSync('dist/orchestrator/cli/main.js', 0o755);
  writeFileSync(STAMP, digest);
}
