// Installs the dependencies unless node_modules already matches the lock file.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const packagesIn = (file) => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).packages : {});
const installed = packagesIn('node_modules/.package-lock.json');
const isMissing = ([path, entry]) => path && !entry.optional && installed[path]?.version !== entry.version;

if (Object.entries(packagesIn('package-lock.json')).some(isMissing)) {
  console.error('installing the dependencies, which can take half a minute and is needed only once');
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { stdio: ['ignore', 2, 2] });
}
