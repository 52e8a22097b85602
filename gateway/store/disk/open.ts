import { mkdirSync } from 'node:fs';
import { Problem } from '../../problems/problem.js';
import type { Emit } from '../../telemetry/events.js';
import { storeFile } from './data-folder.js';
import { type Holder, openHolder } from './holder.js';
import type { Call, Operations } from './messages.js';
import { createSharedStore } from '../shared-store.js';
import type { Store } from '../store.js';

const REOPEN_MS = 1000;
const WARN_OF_FULL_MS = 60_000;

/** Rejects if the store cannot be opened. After a later failure, it is checked and opened again in the background. */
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
  let holder: Holder = await openHolder(file, 'create', noteFailure);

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
    holder = await openHolder(file, 'reopen', noteFailure);
    if (isClosed) return holder.close();
    failure = undefined;
    emit({ kind: 'notice', level: 'info', message: 'The store is available again.' });
  }

  function warnIfFull(error: unknown): never {
    const now = performance.now();
    if (error instanceof Problem && error.code === 'store-full' && now - warnedOfFullAt > WARN_OF_FULL_MS) {
      warnedOfFullAt = now;
      emit({ kind: 'notice', level: 'warn', message: error.message });
    }
    throw error;
  }

  const remote =
    <Name extends keyof Operations>(name: Name) =>
    (...args: Parameters<Operations[Name]>) => {
      const reply = failure
        ? Promise.reject(new Problem('store-unavailable', failure.message))
        : holder.call([name, ...args] as Call).catch(warnIfFull);
      return reply as Promise<ReturnType<Operations[Name]>>;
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
    survey: remote('survey'),
    acquireLease: remote('acquireLease'),
  };
  function close(): Promise<void> {
    isClosed = true;
    clearTimeout(reopening);
    return holder.close();
  }
  return createSharedStore({ keys, ledgers, close }, emit);
}
