import { randomUUID } from 'node:crypto';
import { withReservation } from '../../memory/budget.js';
import type { Emit } from '../../telemetry/events.js';
import { restore } from './apply.js';
import { countResults } from './send-all.js';
import type { Ledger } from '../ledger.js';
import type { EntryReport } from '../planning/plan.js';

/** Restores the ledgers of each upstream that has `restoreMs` at that interval. */
export interface RestoreTimers {
  /** Starts and stops timers to match these ledgers' settings. An unchanged timer keeps its schedule. */
  follow(ledgers: Ledger[]): void;
  /** Restores a ledger ahead of schedule, as when its upstream is reachable again after an outage. */
  restoreSoon: (ledger: Ledger) => void;
  /** Stops all timers. Resolves when the calls in flight have been recorded. */
  stop(): Promise<unknown>;
}

interface RestoreTimer {
  restoreSoon(): void;
  stop(): Promise<void>;
}

const timerName = ({ upstream, spec, config }: Ledger): string =>
  `${upstream} ${spec.path} ${config.restoreMs}`;

/** Creates the timers, of which none runs until `follow` is called. They report their results through `emit`. */
export function createRestoreTimers(emit: Emit): RestoreTimers {
  const timers = new Map<string, RestoreTimer>();
  let ledgersByTimer = new Map<string, Ledger>();
  let stopping: Promise<unknown> = Promise.resolve();

  function follow(ledgers: Ledger[]): void {
    const withTimer = ledgers.filter(({ config }) => config.restoreMs);
    ledgersByTimer = new Map(withTimer.map((each) => [timerName(each), each]));
    for (const [name, timer] of timers) {
      if (ledgersByTimer.has(name)) continue;
      stopping = Promise.all([stopping, timer.stop()]).then(() => undefined);
      timers.delete(name);
    }
    for (const name of ledgersByTimer.keys())
      if (!timers.has(name))
        timers.set(
          name,
          startTimer(() => ledgersByTimer.get(name)!, emit),
        );
  }

  return {
    follow,
    restoreSoon: (ledger) => timers.get(timerName(ledger))?.restoreSoon(),
    stop() {
      follow([]);
      return stopping;
    },
  };
}

/** Restores a ledger periodically, at background priority in the upstream's queue, and on one replica at a time. */
function startTimer(currentLedger: () => Ledger, emit: Emit): RestoreTimer {
  const everyMs = currentLedger().config.restoreMs!;
  const owner = randomUUID();
  let timer: NodeJS.Timeout | undefined = setTimeout(tick, everyMs).unref();
  let isEarly = false;
  let lastEarlyAt = -Infinity;
  let currentRun = Promise.resolve();
  let isStopped = false;

  /**
   * Sets the timer for the next restore. Early restores are at least `probeMs` apart, because a restore that loses a
   * reply counts as an outage itself, and would otherwise trigger the next one at once.
   */
  function schedule(): void {
    clearTimeout(timer);
    const earlyMs = Math.max(0, lastEarlyAt + currentLedger().config.probeMs - performance.now());
    timer = setTimeout(tick, isEarly ? Math.min(earlyMs, everyMs) : everyMs).unref();
  }

  function tick(): void {
    const ledger = currentLedger();
    const skipsPeriod = isEarly;
    if (isEarly) lastEarlyAt = performance.now();
    isEarly = false;
    timer = undefined;
    const notify = (level: 'info' | 'warn', text: string): void =>
      emit({
        kind: 'notice',
        level,
        upstream: ledger.upstream,
        message: `restore of ${ledger.spec.path}: ${text}`,
      });
    currentRun = restoreWithLease(ledger, skipsPeriod)
      .then((reports) => {
        const failure = reports.find(({ result }) => result === 'failed' || result === 'unknown');
        if (failure && !isStopped) notify('warn', `${countResults(reports)}. ${failure.problem?.code}`);
        else if (reports.some(({ result }) => result === 'created')) notify('info', countResults(reports));
      })
      .catch((error: Error) => notify('warn', error.message))
      .finally(() => {
        if (!isStopped) schedule();
      });
  }

  async function restoreWithLease(ledger: Ledger, skipsPeriod: boolean): Promise<EntryReport[]> {
    const { store, spec, config } = ledger;
    if (await ledger.identityConflict()) return [];
    const id = await ledger.id();
    // This lease keeps other replicas from restoring again in the same period. Its name includes the period, so that a
    // lease for a longer period never delays a timer with a shorter one.
    const acquirePeriodLease = (): Promise<boolean> =>
      store.acquireLease(`${id} every ${everyMs}`, owner, everyMs);
    // A second lease is held while the restore runs. It outlasts one call, and is renewed well before it expires.
    const leaseMs = 2 * (spec.operation.timeoutMs ?? config.timeoutMs);
    let renewedAt = -Infinity;
    async function hasLease(): Promise<boolean> {
      if (performance.now() - renewedAt < leaseMs / 4) return true;
      renewedAt = performance.now();
      return store.acquireLease(id, owner, leaseMs);
    }

    if (!((await acquirePeriodLease()) || skipsPeriod) || !(await hasLease())) return [];
    try {
      const shouldStop = async (): Promise<boolean> => isStopped || !(await hasLease());
      const run = { by: 'timer', isBackground: true, shouldStop };
      return await withReservation((memory) => restore({ ledgers: [ledger], memory }, run));
    } finally {
      // The period starts again now. Renewing the other lease for 1 ms releases it.
      await Promise.all([acquirePeriodLease(), store.acquireLease(id, owner, 1)]);
    }
  }

  return {
    restoreSoon() {
      if (isEarly) return;
      isEarly = true;
      // There is no timer while a restore is running. That restore schedules the next one when it ends.
      if (timer) schedule();
    },
    stop() {
      isStopped = true;
      clearTimeout(timer);
      return currentRun;
    },
  };
}
