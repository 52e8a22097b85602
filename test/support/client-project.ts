import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { projectPath, scratchFolder } from './files.js';
import { runProcess } from './processes.js';

/** A user's project with openapi-fetch, and the types that openapi-typescript makes from a running gateway. */
export async function createClientProject(gatewayUrl, query = '') {
  const folder = scratchFolder();
  symlinkSync(projectPath('node_modules'), join(folder.path, 'node_modules'));
  folder.write('package.json', '{"type": "module"}');
  async function run(...args) {
    const { status, stdout, stderr } = await runProcess(process.execPath, args, { cwd: folder.path });
    expect(status, stdout + stderr).toBe(0);
    return stdout;
  }
  await run(
    'node_modules/openapi-typescript/bin/cli.js',
    `${gatewayUrl}/openapi.json${query}`,
    '-o',
    'api.d.ts',
  );

  /** Compiles a program in strict mode, runs it, and gives what it prints. */
  return async (source) => {
    folder.write('client.ts', source);
    await run(
      'node_modules/typescript/bin/tsc',
      ...'--strict --skipLibCheck --module nodenext --types node client.ts'.split(' '),
    );
    return run('client.js');
  };
}
