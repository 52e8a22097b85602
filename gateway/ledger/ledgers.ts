import type { Upstream } from '../bridge/upstream.js';
import type { UpstreamConfig } from '../config/config.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { LedgerStore } from '../store/store.js';
import { createLedger, type Ledger, type LedgerDependencies } from './ledger.js';
import { claimLedgers, findUnclaimed, type StoreAccess } from './stored/directory.js';
import type { LedgerClaim } from './stored/identity.js';

type ConnectUpstream = (config: UpstreamConfig) => Upstream | Promise<Upstream>;

/** The registry of a process's ledgers. It outlives reloads, which replace the ledgers in it. */
export interface Ledgers {
  /** Replaces the ledgers with those of a new configuration, and returns them. */
  follow(configs: UpstreamConfig[], connect: ConnectUpstream): Ledger[];
  /** Returns the ledgers of the current configuration. */
  all(): Ledger[];
  /**
   * Returns the ledger for a declaration, even after a reload: a request keeps the configuration that it began with.
   */
  of(spec: LedgerSpec): Ledger;
  /** What `LedgerDependencies.whenMonitored` waits for. Only a gateway sets it. */
  monitored: Promise<unknown>;
  /** Once it is set, no apply or restore begins another call. */
  isStopped: boolean;
}

/** Creates an empty registry of ledgers on a store. Call `follow` to fill it from a configuration. */
export function createLedgers(store: LedgerStore, access: StoreAccess = 'write'): Ledgers {
  const bySpec = new WeakMap<LedgerSpec, Ledger>();
  const queued: LedgerDependencies['queued'] = new Set();
  let current: Ledger[] = [];
  let lastClaim: Promise<unknown> = Promise.resolve();

  async function findCurrent(id: string): Promise<Ledger | undefined> {
    const candidates = current;
    return candidates[(await Promise.all(candidates.map((each) => each.id()))).indexOf(id)];
  }

  function follow(configs: UpstreamConfig[], connect: ConnectUpstream): Ledger[] {
    const declared = configs.flatMap((config) => config.ledgers.map((spec) => ({ config, spec })));
    let claims: Promise<LedgerClaim[]> | undefined;

    /**
     * Finds the stored ledger of each declared one, after earlier configurations have done so. The result is cached,
     * unless it is a failure or has a conflict, since those may be temporary.
     */
    function claimAll(): Promise<LedgerClaim[]> {
      if (claims) return claims;
      // A configuration that a reload has replaced must not write its names and addresses back.
      claims = lastClaim.then(() => claimLedgers(store, declared, current === ledgers ? access : 'inspect'));
      lastClaim = claims.then(
        (found) => {
          if (found.some(({ hasConflict }) => hasConflict)) claims = undefined;
        },
        () => {
          claims = undefined;
        },
      );
      return claims;
    }

    const ledgers: Ledger[] = declared.map(({ config, spec }, index) => {
      const ledger = createLedger(config, spec, {
        store,
        queued,
        isReadOnly: access !== 'write',
        connect: async () => connect(config),
        claim: async () => (await claimAll())[index]!,
        unclaimed: async () => findUnclaimed(store, await claimAll(), spec),
        whenMonitored: () => all.monitored,
        isRetired: () => current !== ledgers,
        successor: async () => (current === ledgers ? ledger : findCurrent(await ledger.id())),
      });
      bySpec.set(spec, ledger);
      return ledger;
    });
    current = ledgers;
    return ledgers;
  }

  const all: Ledgers = {
    follow,
    all: () => current,
    of: (spec) => bySpec.get(spec)!,
    monitored: Promise.resolve(),
    isStopped: false,
  };
  return all;
}
