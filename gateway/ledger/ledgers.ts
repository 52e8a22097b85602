import type { UpstreamConfig } from '../config/config.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { LedgerStore } from '../store/store.js';
import { hostOf } from '../support/hosts.js';
import { claimLedgers, findUnclaimed } from './stored/directory.js';
import { createLedger, type Ledger, type Surroundings } from './ledger.js';
import { noteFirstHost } from './stored/read-record.js';

type Connect = (config: UpstreamConfig) => ReturnType<Surroundings['connect']>;

/** The ledgers of a process, through every reload. */
export interface Ledgers {
  /** Takes the upstreams of a configuration, and gives their ledgers. */
  follow(configs: UpstreamConfig[], connect: Connect): Ledger[];
  all(): Ledger[];
  /** A request keeps the configuration that it began with, and so its ledger. */
  of(spec: LedgerSpec): Ledger;
  /** Once it is set, no apply or restore begins another call. */
  isStopped: boolean;
}

/** With `isReadOnly`, opening a ledger leaves the store as it is. */
export function createLedgers(store: LedgerStore, isReadOnly = false): Ledgers {
  const bySpec = new WeakMap<LedgerSpec, Ledger>();
  const queued: Surroundings['queued'] = new Set();
  let current: Ledger[] = [];
  let lastClaim: Promise<unknown> = Promise.resolve();

  async function findCurrent(id: string): Promise<Ledger | undefined> {
    const candidates = current;
    return candidates[(await Promise.all(candidates.map((each) => each.id()))).indexOf(id)];
  }

  function follow(configs: UpstreamConfig[], connect: Connect): Ledger[] {
    const claimants = configs.flatMap((config) => config.ledgers.map((spec) => ({ config, spec })));
    let claimed: Promise<string[]> | undefined;

    /** After the claims of earlier configurations, and again later if the store is away. */
    function claim(): Promise<string[]> {
      if (claimed) return claimed;
      claimed = lastClaim.then(() => claimLedgers(store, claimants, isReadOnly));
      lastClaim = claimed.catch(() => (claimed = undefined));
      return claimed;
    }

    const ledgers: Ledger[] = claimants.map(({ config, spec }, at) => {
      const ledger = createLedger(config, spec, {
        store,
        queued,
        connect: () => connect(config),
        async id() {
          const id = (await claim())[at]!;
          if (!isReadOnly)
            await store.update(id, 0, (tables) => noteFirstHost(tables, hostOf(new URL(config.url))));
          return id;
        },
        unclaimed: async () => findUnclaimed(store, await claim(), spec),
        isRetired: () => current !== ledgers,
        successor: async () => (current === ledgers ? ledger : findCurrent(await ledger.id())),
      });
      bySpec.set(spec, ledger);
      return ledger;
    });
    return (current = ledgers);
  }

  return { follow, all: () => current, of: (spec) => bySpec.get(spec)!, isStopped: false };
}
