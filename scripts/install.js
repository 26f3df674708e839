// Installs the dependencies unless node_modules already matches the lock file.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const packagesIn = (file) => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).packages : {});
const installed = packagesIn('node_modules/.package-lock.json');
const isMissing = ([path, entry]) => path && !entry.optional && installed[path]?.version !== entry.version;

if (Object.entries(packagesIn('package-lock.json')).some(isMissing)) {
  console.error('installing the dependencies, which can take half a minute and is needed only once');
  // The npm that runs this script hands down its own flags, as in `npm link` or `npm pack --dry-run`.
  const here = '--global=false --location=project --dry-run=false';
  execSync(`npm ci ${here} --include=dev --ignore-scripts --no-audit --no-fund`, { stdio: ['ignore', 2, 2] });
}
