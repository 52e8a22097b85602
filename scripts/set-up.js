// Installs and builds whatever is missing, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const compiler = 'node_modules/typescript/bin/tsc';

if (!changedAt(compiler) || changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  // npm runs through a shell because it is a .cmd file on Windows. Standard output is reserved for the gateway's log.
  const options = { shell: true, stdio: ['ignore', 2, 2] };
  const { status } = spawnSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', options);
  if (status !== 0) process.exit(status ?? 1);
}
await import('./build.js');
