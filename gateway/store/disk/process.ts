// The child process that has the store's file open for one gateway. LMDB maps the file into memory, so a damaged one kills
// its reader with a signal, and a sync or another writer's lock blocks it. Neither may happen to a gateway.

import { once } from 'node:events';
import { existsSync, type Stats, statSync } from 'node:fs';
import { constants } from 'node:os';
import { dirname } from 'node:path';
import { Problem } from '../../problems/problem.js';
import { createDiskKeys } from './keys.js';
import { createDiskLedgers } from './ledgers.js';
import type { StoreCall, OpenMode, StoreOperations, StoreReply } from './messages.js';
import { damagedProblem, diskFullProblem, unavailableProblem, missingLibraryProblem } from './problems.js';
import { createDiskTable, type Database } from './table.js';

const SWEEP_MS = 1000;
const DISK_FULL_CODES = ['ENOSPC', 'EDQUOT', 'EFBIG'] as const;

const send = (replies: StoreReply[]): void => void process.send!(replies, () => undefined);

function toFailure(error: unknown): StoreReply {
  const { code, message } = error instanceof Problem ? error : explain(error as Error);
  return { problem: { code, message } };
}

function explain({ code, message }: Error & { code?: unknown }): Problem {
  if (DISK_FULL_CODES.some((name) => code === name || code === constants.errno[name]))
    return diskFullProblem(file);
  // LMDB gives EIO for a write that ran out of space half-way, too.
  if (code === constants.errno.EIO)
    return new Problem(
      'store-full',
      `The disk that holds ${dirname(file)} is full or failing. Check its free space.`,
    );
  return unavailableProblem(file, `cannot be used (${message.split('\n', 1)[0]}).`);
}

function serve(database: Database): void {
  const table = createDiskTable(database, file);
  const operations: StoreOperations = { ...createDiskKeys(table), ...createDiskLedgers(table) };
  const run = ([name, ...args]: StoreCall): unknown =>
    (operations[name] as (...args: unknown[]) => unknown)(...args);
  const waiting: StoreCall[][] = [];
  let lastSeen = statSync(file);

  /** Runs the calls in one transaction, and so one sync. If that fails each runs alone, since most work on a full disk. */
  function runTogether(calls: StoreCall[]): StoreReply[] {
    try {
      lastSeen = assertSameFile(lastSeen);
      return database.transactionSync(() => calls.map((call) => ({ value: run(call) })));
    } catch (error) {
      return calls.length > 1 ? calls.flatMap((call) => runTogether([call])) : [toFailure(error)];
    }
  }

  function answerWaiting(): void {
    const lists = waiting.splice(0);
    const replies = runTogether(lists.flat());
    for (const { length } of lists) send(replies.splice(0, length));
  }

  function sweep(): void {
    const hasFoundSome = runTogether([['sweep']])[0]!.value;
    setTimeout(sweep, hasFoundSome ? 1 : SWEEP_MS);
  }

  process.on('message', (calls: StoreCall[]) => {
    waiting.push(calls);
    if (waiting.length === 1) setImmediate(answerWaiting);
  });
  setTimeout(sweep, SWEEP_MS);
}

/** Writes to a file that was deleted would succeed, and be lost. */
function assertSameFile(before: Stats): Stats {
  const now = statSync(file, { throwIfNoEntry: false });
  if (now?.ino !== before.ino) throw unavailableProblem(file, 'was removed or replaced while in use.');
  if (now.size < before.size) throw damagedProblem(file, 'it was cut short');
  return now;
}

// A service manager signals every process at once, and the gateway still has results to record.
for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => undefined);
process.on('disconnect', () => process.exit());
if (!process.connected) process.exit();
process.umask(0o077);

// The import is dynamic, so that a platform without a build of LMDB gets a message that says so.
const lmdb = await import('./file.js').catch((error: Error) => error);
const [file, mode] = (await once(process, 'message'))[0] as [string, OpenMode];

try {
  if (lmdb instanceof Error) throw missingLibraryProblem(file, lmdb);
  if (!existsSync(file)) {
    if (mode !== 'create') throw unavailableProblem(file, 'is gone. Put it back, or restart to begin empty.');
    await lmdb.createFile(file);
  }
  const database = lmdb.openChecked(file, mode === 'inspect');
  if (mode !== 'inspect') serve(database);
  send([{}]);
} catch (error) {
  send([toFailure(error)]);
}
