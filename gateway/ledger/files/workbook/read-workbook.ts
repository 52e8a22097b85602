import { fork } from 'node:child_process';
import { deserialize } from 'node:v8';
import { childEnvironment } from '../../../support/child-process.js';
import { packagePath } from '../../../support/package.js';
import type { Columns } from '../columns.js';
import { reportHeader } from '../header-problem.js';
import type { FileRows } from '../rows.js';
import type { ReaderMessage, ReadRequest, ReadResult } from './messages.js';
import { oversized } from './refusals.js';

export interface ReaderLimits {
  /** The most resident memory of the reader's process, including what Node itself needs. */
  memoryBytes: number;
  timeoutMs: number;
}

export const READER_LIMITS: ReaderLimits = { memoryBytes: 192 * 2 ** 20, timeoutMs: 20_000 };

let queue: Promise<unknown> = Promise.resolve();

/**
 * Reads a workbook in a child process, so that no file can exhaust or block the gateway, whatever the library makes
 * of it. One process runs at a time, so its memory limit is also the limit for all workbooks together.
 */
export function workbookToRows(
  bytes: Buffer,
  sheet: string | undefined,
  columns: Columns,
  { memoryBytes, timeoutMs } = READER_LIMITS,
): Promise<FileRows> {
  const read = queue.then(async () => {
    const serialized = await runReader({ bytes, sheet, columns, memoryBytes }, timeoutMs);
    const result = deserialize(serialized) as ReadResult;
    if ('errors' in result) throw reportHeader(result.errors, result.header);
    return result;
  });
  // The queue must not keep the rows alive.
  queue = Promise.allSettled([read]).then(() => undefined);
  return read;
}

/** Settles only once the process has ended, so that the next one never overlaps it. */
function runReader(request: ReadRequest, timeoutMs: number): Promise<Uint8Array> {
  const child = fork(packagePath('dist/ledger/files/workbook/reader-process.js'), {
    execArgv: [],
    env: childEnvironment(),
    serialization: 'advanced',
    // The library prints warnings of its own, which mean nothing to an operator.
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  return new Promise((resolve, reject) => {
    let message: ReaderMessage | undefined;
    const timer = setTimeout(() => child.kill('SIGKILL'), timeoutMs);
    child.once('message', (received: ReaderMessage) => {
      message = received;
      child.kill('SIGKILL');
    });
    child.on('error', reject).once('close', (code, signal) => {
      clearTimeout(timer);
      if (message?.kind === 'result') resolve(message.serialized);
      else if (!message && child.killed)
        reject(oversized(`reading it takes over ${timeoutMs / 1000} seconds`));
      // V8 aborts when it cannot allocate, and the kernel kills a process that fills its container.
      else if (
        message?.kind === 'out-of-memory' ||
        (!message && (signal === 'SIGABRT' || signal === 'SIGKILL'))
      )
        reject(oversized(`reading it takes over ${request.memoryBytes / 2 ** 20} MiB of memory`));
      else reject(new Error(`The workbook reader failed (${signal ?? code}).`, { cause: message?.error }));
    });
    // If the process has died already, the listeners above report it.
    if (child.connected) child.send(request, () => undefined);
  });
}
