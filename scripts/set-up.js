// Installs and builds whatever is missing, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(command, args, options) {
  // Standard output belongs to the gateway's log.
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const compiler = 'node_modules/typescript/bin/tsc';

if (!changedAt(compiler) || changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  // Through a shell, because npm is a .cmd file on Windows.
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund', [], { shell: true });
}
run(process.execPath, [compiler]);
