import { type ChildProcess, fork } from 'node:child_process';
import { dirname } from 'node:path';
import type { Problem } from '../../problems/problem.js';
import { packagePath } from '../../support/package.js';
import { isDiskFull } from './data-folder.js';
import type { OpenMode } from './messages.js';
import { damagedProblem, diskFullProblem, unavailableProblem } from './problems.js';

const CRASHES = ['SIGSEGV', 'SIGBUS', 'SIGABRT', 'SIGFPE', 'SIGILL', 'SIGTRAP'];

export function startProcess(file: string, mode: OpenMode): ChildProcess {
  return fork(packagePath('dist/store/disk/process.js'), [file, mode], {
    // The gateway's own flags, such as --inspect, are not meant for it.
    execArgv: ['--max-semi-space-size=2'],
    env: {
      ...process.env,
      // Under Yarn PnP, they are how any package is found.
      NODE_OPTIONS: process.versions.pnp ? process.env.NODE_OPTIONS : '',
      // Under `node --watch`, Node would report each import on our channel.
      WATCH_REPORT_DEPENDENCIES: undefined,
    },
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    // Ctrl-Z must not stop it while it has the lock that other gateways wait for. It ends with its channel.
    detached: process.platform !== 'win32',
  });
}

export function explainExit(file: string, cause: string): Problem {
  if (!CRASHES.includes(cause)) return unavailableProblem(file, `lost the process that holds it (${cause}).`);
  // The lock file is mapped too, and faults where there is no room for it.
  if (cause === 'SIGBUS' && isDiskFull(dirname(file)))
    return unavailableProblem(file, `cannot be opened. ${diskFullProblem(file).message}`);
  return damagedProblem(file, `reading it ended in ${cause}`);
}
