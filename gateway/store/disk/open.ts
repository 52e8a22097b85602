import { mkdirSync } from 'node:fs';
import { Problem } from '../../problems/problem.js';
import type { Emit } from '../../telemetry/events.js';
import { storeFile } from './data-folder.js';
import { type ProcessClient, openProcessClient } from './process-client.js';
import type { StoreCall, StoreOperations } from './messages.js';
import { createSharedStore } from '../shared-store.js';
import type { Store } from '../store.js';

const REOPEN_MS = 1000;
const FULL_WARNING_INTERVAL_MS = 60_000;

/**
 * Opens the store in this folder, or rejects if it cannot. After a later failure, it is checked and reopened in the
 * background.
 */
export async function openDiskStore(
  folder: string,
  emit: Emit,
): Promise<Pick<Store, 'keys' | 'ledgers' | 'close'>> {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const file = storeFile(folder);
  let failure: Problem | undefined;
  let reopening: NodeJS.Timeout | undefined;
  let warnedOfFullAt = -Infinity;
  let isClosed = false;
  let client: ProcessClient = await openProcessClient(file, 'create', noteFailure);

  function noteFailure(problem: Problem): void {
    if (isClosed) return;
    if (problem.message !== failure?.message)
      emit({ kind: 'notice', level: 'warn', message: problem.message });
    // A file that has just failed its check is not worth reading through every second.
    reopening = setTimeout(
      () => void reopen().catch(noteFailure),
      failure ? 5 * REOPEN_MS : REOPEN_MS,
    ).unref();
    failure = problem;
  }

  async function reopen(): Promise<void> {
    client = await openProcessClient(file, 'reopen', noteFailure);
    if (isClosed) return client.close();
    failure = undefined;
    emit({ kind: 'notice', level: 'info', message: 'The store is available again.' });
  }

  function warnIfFull(error: unknown): never {
    const now = performance.now();
    if (
      error instanceof Problem &&
      error.code === 'store-full' &&
      now - warnedOfFullAt > FULL_WARNING_INTERVAL_MS
    ) {
      warnedOfFullAt = now;
      emit({ kind: 'notice', level: 'warn', message: error.message });
    }
    throw error;
  }

  const remote =
    <Name extends keyof StoreOperations>(name: Name) =>
    (...args: Parameters<StoreOperations[Name]>) => {
      const reply = failure
        ? Promise.reject(new Problem('store-unavailable', failure.message))
        : client.call([name, ...args] as StoreCall).catch(warnIfFull);
      return reply as Promise<ReturnType<StoreOperations[Name]>>;
    };

  const keys = {
    isReachable: () => !failure,
    claim: remote('claim'),
    renew: remote('renew'),
    finish: remote('finish'),
    release: remote('release'),
  };
  const ledgers = {
    commit: remote('commit'),
    page: remote('page'),
    head: remote('head'),
    history: remote('history'),
    listIds: remote('listIds'),
    acquireLease: remote('acquireLease'),
  };
  function close(): Promise<void> {
    isClosed = true;
    clearTimeout(reopening);
    return client.close();
  }
  return createSharedStore({ keys, ledgers, close }, emit);
}
