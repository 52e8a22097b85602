import { type ChildProcess, fork } from 'node:child_process';
import { dirname } from 'node:path';
import type { Problem } from '../../problems/problem.js';
import { childEnvironment } from '../../support/child-process.js';
import { packagePath } from '../../support/package.js';
import { isDiskFull } from './data-folder.js';
import type { OpenMode } from './messages.js';
import { damagedProblem, diskFullProblem, unavailableProblem } from './problems.js';

const CRASHES = ['SIGSEGV', 'SIGBUS', 'SIGABRT', 'SIGFPE', 'SIGILL', 'SIGTRAP'];

let spare: ChildProcess | undefined;

/** Starts the process while a command is still reading its settings, which saves `list` a seventh of its time. */
export function startAhead(): void {
  try {
    spare = forkProcess().on('error', () => undefined);
    spare.unref();
    spare.channel?.unref();
  } catch {
    // The store may not be on disk. If it is, `startProcess` meets the same failure.
  }
}

/** Starts the store's process, and tells it which file to open. */
export function startProcess(file: string, mode: OpenMode): ChildProcess {
  const child = spare?.connected ? spare : forkProcess();
  spare = undefined;
  if (child.connected) child.send([file, mode], () => undefined);
  return child;
}

function forkProcess(): ChildProcess {
  return fork(packagePath('dist/store/disk/process.js'), {
    // The gateway's own flags, such as --inspect, are not meant for it.
    // It needs far less than this heap limit, but the higher the limit is, the more garbage V8 lets pile up.
    execArgv: ['--max-semi-space-size=2', '--max-old-space-size=384'],
    env: childEnvironment(),
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    // Ctrl-Z must not stop it while it has the lock that other gateways wait for. It ends with its channel.
    detached: process.platform !== 'win32',
  });
}

/** Turns the signal or status with which the store's process ended into a problem. */
export function explainExit(file: string, cause: string): Problem {
  if (!CRASHES.includes(cause)) return unavailableProblem(file, `lost the process that holds it (${cause}).`);
  // The lock file is mapped too, and touching it on a full disk raises SIGBUS.
  if (cause === 'SIGBUS' && isDiskFull(dirname(file)))
    return unavailableProblem(file, `cannot be opened. ${diskFullProblem(file).message}`);
  return damagedProblem(file, `reading it ended in ${cause}`);
}
