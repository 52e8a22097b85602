import type { Target } from '../bridge/target.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { LedgerStore } from '../store/store.js';
import type { Emit } from '../telemetry/events.js';
import { createLedger, type Ledger } from './ledger.js';
import { type RestoreTimer, startRestoreTimer } from './restore-timer.js';

/** The ledgers of a running gateway, and their timers. */
export interface Ledgers {
  of(target: Target, spec: LedgerSpec): Ledger;
  /** Starts and stops timers as the targets' settings say. One that is unchanged keeps its time. */
  follow(targets: Target[]): void;
  /** Lets no apply or restore begin another call. */
  stop(): void;
  readonly isStopped: boolean;
  /** Resolves when the timers that were stopped have recorded their last calls. */
  whenIdle(): Promise<unknown>;
}

export function createLedgers(store: LedgerStore, emit: Emit): Ledgers {
  const bySpec = new WeakMap<LedgerSpec, Ledger>();
  const timers = new Map<string, RestoreTimer>();
  let timed = new Map<string, Ledger>();
  let stopping: Promise<unknown> = Promise.resolve();
  let isStopped = false;

  function of(target: Target, spec: LedgerSpec): Ledger {
    if (!bySpec.has(spec)) bySpec.set(spec, createLedger(target, spec, store));
    return bySpec.get(spec)!;
  }

  function follow(targets: Target[]): void {
    const ledgers = targets
      .filter((target) => target.config.restoreMs)
      .flatMap((target) => target.config.ledgers.map((spec) => of(target, spec)));
    timed = new Map(ledgers.map((ledger) => [ledger.name, ledger]));
    for (const [name, timer] of timers) {
      if (timed.get(name)?.target.config.restoreMs === timer.everyMs) continue;
      stopping = Promise.all([stopping, timer.stop()]).then(() => undefined);
      timers.delete(name);
    }
    for (const [name, { target }] of timed) {
      if (!timers.has(name))
        timers.set(
          name,
          startRestoreTimer(() => timed.get(name)!, target.config.restoreMs!, store, emit),
        );
    }
  }

  return {
    of,
    follow,
    stop() {
      isStopped = true;
      follow([]);
    },
    get isStopped() {
      return isStopped;
    },
    whenIdle: () => stopping,
  };
}
