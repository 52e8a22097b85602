import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { startSimulator } from '../../gateway/index.js';
import { createClient } from './client.js';
import { docExample } from './docs.js';
import { projectPath, scratchFolder } from './files.js';
import { freePort } from './ports.js';
import { startProcess, whenPortOpens } from './processes.js';

/** The packages of Express 4 and 5. */
export const EXPRESSES = ['express4', 'express'];

const LOGIN = `export function logIn(req, res, next) {
  if (req.path === '/login') return res.cookie('user', 'operator').redirect('/tv/docs');
  if (req.headers.cookie === 'user=operator') req.user = { id: 'operator' };
  next();
}`;

/** Runs the example of the how-to as it is written, in a project of its own, before the simulator. */
export async function runHostExample(express) {
  const folder = scratchFolder();
  mkdirSync(join(folder.path, 'node_modules'));
  symlinkSync(projectPath(), join(folder.path, 'node_modules/nmm-gateway'));
  symlinkSync(projectPath(`node_modules/${express}`), join(folder.path, 'node_modules/express'));
  folder.write('package.json', '{"type": "module"}');
  folder.write('login.js', LOGIN);
  const [simulator, port] = await Promise.all([startSimulator(), freePort()]);
  onTestFinished(() => simulator.close());
  const app = folder.write('app.js', docExample('docs/how-to/mount.md', 'createGateway'));
  const host = startProcess(process.execPath, [app], { env: { ...simulator.env, PORT: String(port) } });
  await whenPortOpens(port);
  const url = `http://127.0.0.1:${port}`;
  return Object.assign(
    host,
    createClient(() => url),
    { url },
  );
}
