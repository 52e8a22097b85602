import { chmodSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { projectPath, scratchFolder } from './files.js';
import { CLI } from './processes.js';

/** Stands in for a clone: a folder with its packages, and an npx that runs them and can fetch nothing. */
export function createWorkplace() {
  const folder = scratchFolder();
  symlinkSync(projectPath('node_modules'), join(folder.path, 'node_modules'));
  symlinkSync(projectPath('package.json'), join(folder.path, 'package.json'));
  const commands = scratchFolder();
  chmodSync(commands.write('npx', '#!/bin/sh\nexec "$@"\n'), 0o755);
  chmodSync(commands.write('nmm-gateway', `#!/bin/sh\nexec node "${CLI}" "$@"\n`), 0o755);
  const PATH = [commands.path, projectPath('node_modules/.bin'), process.env.PATH].join(delimiter);
  return { folder, PATH };
}
