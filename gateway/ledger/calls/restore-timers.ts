import { randomUUID } from 'node:crypto';
import { withReservation } from '../../memory/budget.js';
import type { Emit } from '../../telemetry/events.js';
import { restore } from './apply.js';
import { countResults } from './send-all.js';
import type { Ledger } from '../ledger.js';
import type { Report } from '../planning/plan.js';

export interface RestoreTimers {
  /** Starts and stops timers as the upstreams' settings say. One that is unchanged keeps its time. */
  follow(ledgers: Ledger[]): void;
  /** Restores a ledger ahead of its time, as when its upstream is back after an outage. */
  restoreSoon: (ledger: Ledger) => void;
  /** Resolves when the calls that are under way have been recorded. */
  stop(): Promise<unknown>;
}

interface RestoreTimer {
  restoreSoon(): void;
  stop(): Promise<void>;
}

const timerName = ({ upstream, spec, config }: Ledger): string =>
  `${upstream} ${spec.path} ${config.restoreMs}`;

export function createRestoreTimers(emit: Emit): RestoreTimers {
  const timers = new Map<string, RestoreTimer>();
  let timed = new Map<string, Ledger>();
  let stopping: Promise<unknown> = Promise.resolve();

  function follow(ledgers: Ledger[]): void {
    const withTimer = ledgers.filter(({ config }) => config.restoreMs);
    timed = new Map(withTimer.map((each) => [timerName(each), each]));
    for (const [name, timer] of timers) {
      if (timed.has(name)) continue;
      stopping = Promise.all([stopping, timer.stop()]).then(() => undefined);
      timers.delete(name);
    }
    for (const name of timed.keys())
      if (!timers.has(name))
        timers.set(
          name,
          startTimer(() => timed.get(name)!, emit),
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

/** Restores a ledger again and again, in queue slots that no caller wants, and on one replica at a time. */
function startTimer(currentLedger: () => Ledger, emit: Emit): RestoreTimer {
  const everyMs = currentLedger().config.restoreMs!;
  const owner = randomUUID();
  let timer: NodeJS.Timeout | undefined = setTimeout(tick, everyMs).unref();
  let isEarly = false;
  let lastEarlyAt = -Infinity;
  let round = Promise.resolve();
  let isStopped = false;

  /** A restore can itself cause an outage, by losing an answer, so early rounds keep the distance of probes. */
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
    round = restoreWithLease(ledger, skipsPeriod)
      .then((reports) => {
        const troubled = reports.find(({ result }) => result === 'failed' || result === 'unknown');
        if (troubled && !isStopped) notify('warn', `${countResults(reports)}. ${troubled.problem?.code}`);
        else if (reports.some(({ result }) => result === 'created')) notify('info', countResults(reports));
      })
      .catch((error: Error) => notify('warn', error.message))
      .finally(() => {
        if (!isStopped) schedule();
      });
  }

  async function restoreWithLease(ledger: Ledger, skipsPeriod: boolean): Promise<Report[]> {
    const { store, spec, config } = ledger;
    if (await ledger.identityConflict()) return [];
    const id = await ledger.id();
    // Keeps other replicas from repeating a round. It is named by the period, so a longer one never holds up a shorter.
    const acquirePeriod = (): Promise<boolean> =>
      store.acquireLease(`${id} every ${everyMs}`, owner, everyMs);
    // Long enough for one call, and renewed well before it lapses.
    const leaseMs = 2 * (spec.operation.timeoutMs ?? config.timeoutMs);
    let renewedAt = -Infinity;
    async function hasLease(): Promise<boolean> {
      if (performance.now() - renewedAt < leaseMs / 4) return true;
      renewedAt = performance.now();
      return store.acquireLease(id, owner, leaseMs);
    }

    if (!((await acquirePeriod()) || skipsPeriod) || !(await hasLease())) return [];
    try {
      const shouldStop = async (): Promise<boolean> => isStopped || !(await hasLease());
      const run = { by: 'timer', isBackground: true, shouldStop };
      return await withReservation((memory) => restore({ ledgers: [ledger], memory }, run));
    } finally {
      await Promise.all([acquirePeriod(), store.acquireLease(id, owner, 1)]);
    }
  }

  return {
    restoreSoon() {
      if (isEarly) return;
      isEarly = true;
      // A round that is running schedules the next one when it ends.
      if (timer) schedule();
    },
    stop() {
      isStopped = true;
      clearTimeout(timer);
      return round;
    },
  };
}
