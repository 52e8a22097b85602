import { spawn } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import { onTestFinished } from 'vitest';
import { createClient, eventually } from './client.js';
import { projectPath, scratchFolder } from './files.js';

export const CLI = projectPath('dist/cli/main.js');

// The settings of whoever runs the tests must not reach them.
const INHERITED = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(NMM_|GATEWAY_|OTEL_|LOG_LEVEL|npm_|NODE_ENV|VITEST)/.test(name),
  ),
);

/** A process that is killed, with its children, when the test ends. */
export function startProcess(command, args, { env = {}, cwd = undefined } = {}) {
  // Nor may their files: a .env in the project, or the state of their own gateway.
  const { path } = scratchFolder();
  const child = spawn(command, args, {
    env: { ...INHERITED, XDG_STATE_HOME: path, ...env },
    cwd: cwd ?? path,
    detached: true,
  });
  const started = { child, stdout: '', stderr: '', exited: undefined, waitFor };
  child.stdout.setEncoding('utf8').on('data', (text) => (started.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (started.stderr += text));
  child.on('error', (error) => (started.stderr += `${command} did not start: ${error.message}`));
  started.exited = new Promise((resolve) => child.on('close', resolve));
  onTestFinished(async () => {
    if (child.pid && child.exitCode === null && child.signalCode === null)
      process.kill(-child.pid, 'SIGKILL');
    await started.exited;
  });

  function waitFor(pattern) {
    return new Promise((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(started.stdout + started.stderr);
        if (match) resolve(match);
        else if (started.exitedEarly)
          reject(new Error(`${command} ended before ${pattern}:\n${started.stderr}`));
        else setTimeout(look, 20);
      };
      started.exited.then(() => (started.exitedEarly = true));
      look();
    });
  }
  return started;
}

export async function runProcess(command, args, options?) {
  const started = startProcess(command, args, options);
  const status = await started.exited;
  return { status, stdout: started.stdout, stderr: started.stderr };
}

export const runCli = (args, env = {}, cwd?) => runProcess(process.execPath, [CLI, ...args], { env, cwd });

/** Adds a client to a process that runs a gateway. */
export async function whenListening(started) {
  const [, url] = await started.waitFor(/listening on (https?:[^"]+)/);
  return Object.assign(
    started,
    createClient(() => url),
    { url },
  );
}

export const serveCli = (args, env = {}) =>
  whenListening(startProcess(process.execPath, [CLI, ...args], { env: { GATEWAY_PORT: '0', ...env } }));

export function whenPortOpens(port) {
  return eventually(async () => {
    const socket = net.connect(port, '127.0.0.1');
    await once(socket, 'connect');
    socket.destroy();
  });
}
