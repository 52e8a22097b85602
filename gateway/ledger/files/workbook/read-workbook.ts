import { fork } from 'node:child_process';
import { on } from 'node:events';
import { deserialize } from 'node:v8';
import { HEAP_WEIGHT, memoryBudget, type Reservation } from '../../../memory/budget.js';
import { childEnvironment } from '../../../support/child-process.js';
import { packagePath } from '../../../support/package.js';
import { problemWithHeaderReport } from '../header-problem.js';
import type { FileRows } from '../rows.js';
import type { FinalMessage, ReadRequest, ReadResult, UsageMessage } from './messages.js';
import { oversizedWorkbookProblem } from './refusals.js';

/** The limits on the child process that reads one workbook. */
export interface ReaderLimits {
  /** The most resident memory of the reader's process, including what Node itself needs. */
  memoryBytes: number;
  timeoutMs: number;
}

/** The memory and time that the child process may use to read one workbook. */
export const READER_LIMITS: ReaderLimits = { memoryBytes: 192 * 2 ** 20, timeoutMs: 20_000 };

// Node, the library and an ordinary workbook fit in this, and almost half of it is shared with the gateway's own
// process.
const BASELINE_BYTES = 96 * 2 ** 20;
// This much is reserved before the process starts, so that it never runs at the same time as work that needs the whole
// memory budget. It counts towards what is reserved as the process grows.
const STARTUP_BYTES = 40 * 2 ** 20;

let queue: Promise<unknown> = Promise.resolve();

/**
 * Reads a workbook in a child process, so that no file can exhaust or block the gateway, whatever the library makes
 * of it. One process runs at a time, so its memory limit is also the limit for all workbooks together. `memory` holds
 * what the process needs while it runs, and afterwards the rows.
 */
export function workbookToRows(
  file: Omit<ReadRequest, 'memoryBytes'>,
  memory: Reservation,
  { memoryBytes, timeoutMs } = READER_LIMITS,
): Promise<FileRows> {
  const read = queue.then(async () => {
    const serialized = await runReader({ ...file, memoryBytes }, memory, timeoutMs);
    await memory.reserve((1 + HEAP_WEIGHT) * serialized.length);
    const result = deserialize(serialized) as ReadResult;
    if ('errors' in result) throw problemWithHeaderReport(result.errors, result.header);
    return result;
  });
  // The queue must not keep the rows alive.
  queue = Promise.allSettled([read]).then(() => undefined);
  return read;
}

/** Settles only once the process has ended, so that the next one never overlaps it. */
async function runReader(request: ReadRequest, memory: Reservation, timeoutMs: number): Promise<Uint8Array> {
  let reservedBytes = Math.floor(Math.min(STARTUP_BYTES, memoryBudget.exclusiveBytes() / 2));
  await memory.reserve(reservedBytes);
  const child = fork(packagePath('dist/ledger/files/workbook/reader-process.js'), {
    execArgv: [],
    env: childEnvironment(),
    serialization: 'advanced',
    // The library prints warnings of its own, which mean nothing to an operator.
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  const ended = new Promise((resolve) => child.once('close', resolve));
  const deadline = AbortSignal.timeout(timeoutMs);
  const outOfMemory = (): Error =>
    oversizedWorkbookProblem(`reading it takes over ${request.memoryBytes / 2 ** 20} MiB of memory`);
  try {
    // If the process has died already, the loop below ends and that is reported.
    if (child.connected) child.send(request, () => undefined);
    for await (const event of on(child, 'message', { signal: deadline, close: ['close'] })) {
      const [message] = event as [UsageMessage | FinalMessage];
      if (message.kind === 'result') return message.serialized;
      if (message.kind === 'out-of-memory') throw outOfMemory();
      if (message.kind === 'bug') throw new Error('The workbook reader failed.', { cause: message.error });
      const growth = message.residentBytes - BASELINE_BYTES - reservedBytes;
      if (growth <= 0) continue;
      if (memory.bytes + growth > memoryBudget.maxBytes())
        throw oversizedWorkbookProblem(`reading it takes more than ${memoryBudget.describe()} allows`);
      // The process goes on growing, so it cannot wait for memory to become free.
      await memory.reserve(growth, { waitMs: 0 });
      reservedBytes += growth;
    }
    // V8 aborts when it cannot allocate, and the kernel kills a process that fills its container.
    if (child.signalCode === 'SIGABRT' || child.signalCode === 'SIGKILL') throw outOfMemory();
    throw new Error(`The workbook reader failed (${child.signalCode ?? child.exitCode}).`);
  } catch (error) {
    throw deadline.aborted
      ? oversizedWorkbookProblem(`reading it takes over ${timeoutMs / 1000} seconds`)
      : error;
  } finally {
    child.kill('SIGKILL');
    await ended;
    memory.release(reservedBytes);
  }
}
