import { randomUUID } from 'node:crypto';
import type { LedgerStore } from '../store/store.js';
import type { Emit } from '../telemetry/events.js';
import { type Report, restore } from './apply.js';
import type { Ledger } from './ledger.js';

export interface RestoreTimer {
  readonly everyMs: number;
  /** Resolves when the call that is under way has been recorded. */
  stop(): Promise<void>;
}

/** Restores a ledger again and again, in turns that no caller wants, and on one replica at a time. */
export function startRestoreTimer(
  currentLedger: () => Ledger,
  everyMs: number,
  store: LedgerStore,
  emit: Emit,
): RestoreTimer {
  const owner = randomUUID();
  let timer = setTimeout(tick, everyMs).unref();
  let round = Promise.resolve();
  let isStopped = false;

  function tick(): void {
    const ledger = currentLedger();
    const notify = (level: 'info' | 'warn', text: string): void =>
      emit({
        kind: 'notice',
        level,
        upstream: ledger.target.config.name,
        message: `restore of ${ledger.spec.path}: ${text}`,
      });
    round = restoreInTurn(ledger)
      .then((reports) => {
        const troubled = reports.find(({ result }) => result === 'failed' || result === 'unknown');
        if (troubled && !isStopped) notify('warn', `${countResults(reports)}. ${troubled.problem?.code}`);
        else if (reports.some(({ result }) => result === 'created')) notify('info', countResults(reports));
      })
      .catch((error: Error) => notify('warn', error.message))
      .finally(() => {
        if (!isStopped) timer = setTimeout(tick, everyMs).unref();
      });
  }

  async function restoreInTurn(ledger: Ledger): Promise<Report[]> {
    // Long enough for one call, and renewed well before it lapses.
    const leaseMs = 2 * ledger.target.config.timeoutMs;
    let renewedAt = -Infinity;
    async function hasTurn(): Promise<boolean> {
      if (performance.now() - renewedAt < leaseMs / 4) return true;
      renewedAt = performance.now();
      return store.takeTurn(ledger.name, owner, leaseMs);
    }

    if (!(await hasTurn())) return [];
    const reports = await restore(ledger, {
      isBackground: true,
      shouldStop: async () => isStopped || !(await hasTurn()),
    });
    if (reports.some(({ result }) => result === 'created' || result === 'unknown')) ledger.target.noteWrite();
    // Keeps the other replicas from repeating this round.
    await store.takeTurn(ledger.name, owner, everyMs);
    return reports;
  }

  return {
    everyMs,
    stop() {
      isStopped = true;
      clearTimeout(timer);
      return round;
    },
  };
}

/** Such as "58 created, 2 failed". */
export function countResults(reports: Report[]): string {
  const counts = new Map<string, number>();
  for (const { result } of reports) counts.set(result, (counts.get(result) ?? 0) + 1);
  return [...counts].map(([result, count]) => `${count} ${result}`).join(', ');
}
