import { randomUUID } from 'node:crypto';
import type { Emit } from '../../telemetry/events.js';
import { countResults, restore } from './apply.js';
import type { Ledger } from '../ledger.js';
import type { Report } from '../plan.js';

export interface RestoreTimers {
  /** Starts and stops timers as the upstreams' settings say. One that is unchanged keeps its time. */
  follow(ledgers: Ledger[]): void;
  /** Resolves when the calls that are under way have been recorded. */
  stop(): Promise<unknown>;
}

export function createRestoreTimers(emit: Emit): RestoreTimers {
  const stoppers = new Map<string, () => Promise<void>>();
  let timed = new Map<string, Ledger>();
  let stopping: Promise<unknown> = Promise.resolve();

  function follow(ledgers: Ledger[]): void {
    const withTimer = ledgers.filter(({ config }) => config.restoreMs);
    timed = new Map(
      withTimer.map((each) => [`${each.upstream} ${each.spec.path} ${each.config.restoreMs}`, each]),
    );
    for (const [name, stop] of stoppers) {
      if (timed.has(name)) continue;
      stopping = Promise.all([stopping, stop()]).then(() => undefined);
      stoppers.delete(name);
    }
    for (const name of timed.keys())
      if (!stoppers.has(name))
        stoppers.set(
          name,
          startTimer(() => timed.get(name)!, emit),
        );
  }

  return { follow, stop: () => (follow([]), stopping) };
}

/** Restores a ledger again and again, in turns that no caller wants, and on one replica at a time. */
function startTimer(currentLedger: () => Ledger, emit: Emit): () => Promise<void> {
  const everyMs = currentLedger().config.restoreMs!;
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
        upstream: ledger.upstream,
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
    const { store, spec, config } = ledger;
    const id = await ledger.id();
    // Keeps other replicas from repeating a round. It is named by the period, so a longer one never holds up a shorter.
    const takePeriod = (): Promise<boolean> => store.takeTurn(`${id} every ${everyMs}`, owner, everyMs);
    // Long enough for one call, and renewed well before it lapses.
    const leaseMs = 2 * (spec.operation.timeoutMs ?? config.timeoutMs);
    let renewedAt = -Infinity;
    async function hasLease(): Promise<boolean> {
      if (performance.now() - renewedAt < leaseMs / 4) return true;
      renewedAt = performance.now();
      return store.takeTurn(id, owner, leaseMs);
    }

    if (!(await takePeriod()) || !(await hasLease())) return [];
    try {
      const shouldStop = async (): Promise<boolean> => isStopped || !(await hasLease());
      return await restore(
        { ledgers: [ledger], isSite: false },
        { by: 'timer', isBackground: true, shouldStop },
      );
    } finally {
      await Promise.all([takePeriod(), store.takeTurn(id, owner, 1)]);
    }
  }

  return () => {
    isStopped = true;
    clearTimeout(timer);
    return round;
  };
}
