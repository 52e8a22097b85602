import { waitAtMost } from '../support/time.js';
import type { Client } from '../upstream/client.js';
import { createIntrospection } from './introspection.js';
import { Inventory } from './inventory.js';
import type { IntrospectionCache } from './introspection-cache.js';
import type { Signature } from './signatures.js';

export { DISCOVERY_STATES, type Inventory } from './inventory.js';

/** The background task that learns an upstream's methods through introspection, in periodic rounds. */
export interface Discovery {
  readonly inventory: Readonly<Inventory>;
  /** Waits briefly for the first round to finish, for callers that want to list the methods. */
  firstRound(): Promise<void>;
  /**
   * Returns a method's signatures, fetching them if necessary. It never rejects: if they are unavailable the list is
   * empty, and the call is sent without type information.
   */
  signaturesOf(method: string, deadline: number): Promise<Signature[]>;
  stop(): void;
}

/** The settings and callbacks of `startDiscovery`. */
export interface DiscoveryOptions {
  enabled: boolean;
  refreshMs: number;
  /** The cache of introspection results, which may come from before a reload. */
  knowledge: IntrospectionCache;
  /** Whether to include a listed method in the inventory. */
  isWanted: (method: string) => boolean;
  /** Called after each round that was not cut short by an error. */
  onComplete(inventory: Inventory): void;
}

const FIRST_ROUND_WAIT_MS = 1500;
const FIRST_RETRY_MS = 1000;
const MAX_RETRY_MS = 30_000;
// The cache is bounded because, until the server has listed its methods, callers can name any method at all.
const MAX_SIGNATURES = 10_000;

/**
 * Starts discovering an upstream's methods in the background. It repeats every `refreshMs`, sooner after a failure, and
 * when the upstream recovers from an outage.
 */
export function startDiscovery(client: Client, options: DiscoveryOptions): Discovery {
  const { knowledge } = options;
  const inventory = new Inventory(options.enabled);
  const lookups = new Map<string, Promise<void>>();
  let round: Promise<void> | undefined;
  let timer: NodeJS.Timeout | undefined;
  let retryMs = FIRST_RETRY_MS;
  let isStopped = !options.enabled;

  // Discovery makes one call at a time, at background priority, so that callers' requests go first.
  const introspection = createIntrospection(client, { isBackground: true, isAbandoned: () => isStopped });

  async function fetchInventory(): Promise<Inventory['state']> {
    const listed = await introspection.listMethods();
    if (listed) knowledge.noteListing(listed);
    const names = (listed ?? []).filter(options.isWanted);
    inventory.update('methods', new Map(names.map((name) => [name, knowledge.infoOf(name)])));
    inventory.update('multicall', listed ? await knowledge.multicallStyle(introspection) : 'none');
    await knowledge.learn(names, introspection, (info) => inventory.updateMethod(info));
    return listed ? 'ready' : 'unsupported';
  }

  async function runRound(): Promise<void> {
    clearTimeout(timer);
    inventory.update('state', await fetchInventory().catch(() => 'incomplete' as const));
    round = undefined;
    if (isStopped) return;
    const isComplete = inventory.state !== 'incomplete';
    const waitMs = Math.min(options.refreshMs, isComplete ? Infinity : retryMs);
    timer = setTimeout(() => {
      knowledge.forgetFailures();
      refresh();
    }, waitMs).unref();
    retryMs = isComplete ? FIRST_RETRY_MS : Math.min(2 * retryMs, MAX_RETRY_MS);
    if (isComplete) options.onComplete(inventory);
  }

  function refresh(): void {
    if (!isStopped) round ??= runRound();
  }

  /**
   * Fetches one signature at normal priority, so that a caller need not wait for a round to reach its method. It may
   * use half of the time that is left before the caller's deadline.
   */
  async function lookUp(method: string, deadline: number): Promise<void> {
    const halfway = (performance.now() + deadline) / 2;
    const foreground = createIntrospection(client, { deadline: halfway });
    const result = await foreground.signaturesOf(method).catch(() => undefined);
    lookups.delete(method);
    // If the refresh failed, an old signature is better than none.
    if (!result || (result.kind === 'failed' && knowledge.signatures.has(method))) return;
    knowledge.signatures.set(method, result);
    inventory.updateMethod(knowledge.infoOf(method));
  }

  client.onRecovery(() => {
    knowledge.markStale();
    refresh();
  });
  refresh();
  return {
    inventory,
    async firstRound() {
      if (round && inventory.state === 'pending') await waitAtMost(FIRST_ROUND_WAIT_MS, round);
    },
    async signaturesOf(method, deadline) {
      const { state, methods } = inventory;
      if (!methods.has(method) && state !== 'pending' && state !== 'incomplete') return [];
      const mayAsk = client.load().breaker !== 'open' && knowledge.signatures.size < MAX_SIGNATURES;
      if (mayAsk && knowledge.lacksSignature(method)) {
        if (!lookups.has(method)) lookups.set(method, lookUp(method, deadline));
        await lookups.get(method);
      }
      return knowledge.infoOf(method).signatures;
    },
    stop() {
      isStopped = true;
      clearTimeout(timer);
    },
  };
}
