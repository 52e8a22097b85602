import { waitAtMost } from '../support/time.js';
import type { Upstream } from '../upstream/upstream.js';
import { createIntrospection, type MulticallStyle } from './introspection.js';
import type { MethodInfo, Signature } from './signatures.js';

export const DISCOVERY_STATES = ['pending', 'ready', 'incomplete', 'unsupported', 'off'] as const;

/** What is known of an upstream's methods. */
export interface Inventory {
  state: (typeof DISCOVERY_STATES)[number];
  methods: ReadonlyMap<string, MethodInfo>;
  multicall: MulticallStyle;
}

export interface Discovery {
  readonly inventory: Readonly<Inventory>;
  /** Gives the first round a moment to finish, for those who want to list methods. */
  firstRound(): Promise<unknown>;
  /** Never fails: without an answer there are no signatures, and the call goes out untyped. */
  signaturesOf(method: string, deadline: number): Promise<Signature[]>;
  stop(): void;
}

export interface DiscoveryOptions {
  enabled: boolean;
  refreshMs: number;
  isWanted: (method: string) => boolean;
  onComplete(inventory: Inventory): void;
}

const FIRST_ROUND_WAIT_MS = 1500;
const FIRST_RETRY_MS = 1000;
const LAST_RETRY_MS = 30_000;
const MAX_LOOKUPS = 1000;

export function startDiscovery(upstream: Upstream, options: DiscoveryOptions): Discovery {
  const methods = new Map<string, MethodInfo>();
  const inventory: Inventory = { state: options.enabled ? 'pending' : 'off', methods, multicall: 'none' };
  const described = new Set<string>();
  const lookups = new Map<string, Promise<Signature[]>>();
  let round: Promise<void> | undefined;
  let timer: NodeJS.Timeout | undefined;
  let retryMs = FIRST_RETRY_MS;
  let isStopped = !options.enabled;

  // One call at a time, and only in turns that no caller wants.
  const introspection = createIntrospection(upstream, { isBackground: true, isAbandoned: () => isStopped });

  async function survey(): Promise<Inventory['state']> {
    const listed = (await introspection.listMethods()) ?? [];
    const names = new Set(listed.filter(options.isWanted));
    for (const name of methods.keys()) {
      if (!names.has(name)) for (const known of [methods, described]) known.delete(name);
    }
    for (const name of names) if (!methods.has(name)) methods.set(name, { name, signatures: [], help: '' });
    inventory.multicall = await introspection.multicallStyle(listed);
    for (const name of names) {
      methods.set(name, await introspection.describe(name, listed));
      described.add(name);
    }
    return listed.length > 0 ? 'ready' : 'unsupported';
  }

  async function runRound(): Promise<void> {
    clearTimeout(timer);
    inventory.state = await survey().catch(() => 'incomplete' as const);
    round = undefined;
    lookups.clear();
    if (isStopped) return;
    const isComplete = inventory.state !== 'incomplete';
    timer = setTimeout(refresh, Math.min(options.refreshMs, isComplete ? Infinity : retryMs)).unref();
    retryMs = isComplete ? FIRST_RETRY_MS : Math.min(2 * retryMs, LAST_RETRY_MS);
    if (isComplete) options.onComplete(inventory);
  }

  function refresh(): void {
    if (!isStopped) round ??= runRound();
  }

  /** A caller does not wait for the round to reach its method: that one signature is fetched out of turn. */
  function lookUp(method: string, deadline: number): Promise<Signature[]> {
    if (lookups.size >= MAX_LOOKUPS) lookups.clear();
    const halfway = (performance.now() + deadline) / 2;
    const lookup = createIntrospection(upstream, { deadline: halfway })
      .signaturesOf(method)
      .catch(() => {
        lookups.delete(method);
        return [];
      });
    lookups.set(method, lookup);
    return lookup;
  }

  upstream.onRecovery(refresh);
  refresh();
  return {
    inventory,
    firstRound: async () => round && inventory.state === 'pending' && waitAtMost(FIRST_ROUND_WAIT_MS, round),
    async signaturesOf(method, deadline) {
      const isUnsure =
        (inventory.state === 'pending' || inventory.state === 'incomplete') && !described.has(method);
      if (!isUnsure || upstream.load().breaker === 'open') return methods.get(method)?.signatures ?? [];
      return lookups.get(method) ?? lookUp(method, deadline);
    },
    stop() {
      isStopped = true;
      clearTimeout(timer);
    },
  };
}
