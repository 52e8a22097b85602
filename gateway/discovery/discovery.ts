import { waitAtMost } from '../support/time.js';
import type { Client } from '../upstream/client.js';
import { createIntrospection } from './introspection.js';
import { Inventory } from './inventory.js';
import type { Knowledge } from './knowledge.js';
import type { Signature } from './signatures.js';

export { DISCOVERY_STATES, type Inventory } from './inventory.js';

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
  knowledge: Knowledge;
  isWanted: (method: string) => boolean;
  onComplete(inventory: Inventory): void;
}

const FIRST_ROUND_WAIT_MS = 1500;
const FIRST_RETRY_MS = 1000;
const LAST_RETRY_MS = 30_000;
// Until there is a list, callers can name any method at all.
const MAX_SIGNATURES = 10_000;

export function startDiscovery(client: Client, options: DiscoveryOptions): Discovery {
  const { knowledge } = options;
  const inventory = new Inventory(options.enabled);
  const lookups = new Map<string, Promise<void>>();
  let round: Promise<void> | undefined;
  let timer: NodeJS.Timeout | undefined;
  let retryMs = FIRST_RETRY_MS;
  let isStopped = !options.enabled;

  // One call at a time, and only in turns that no caller wants.
  const introspection = createIntrospection(client, { isBackground: true, isAbandoned: () => isStopped });

  async function survey(): Promise<Inventory['state']> {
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
    inventory.update('state', await survey().catch(() => 'incomplete' as const));
    round = undefined;
    if (isStopped) return;
    const isComplete = inventory.state !== 'incomplete';
    const waitMs = Math.min(options.refreshMs, isComplete ? Infinity : retryMs);
    timer = setTimeout(() => {
      knowledge.forgetFailures();
      refresh();
    }, waitMs).unref();
    retryMs = isComplete ? FIRST_RETRY_MS : Math.min(2 * retryMs, LAST_RETRY_MS);
    if (isComplete) options.onComplete(inventory);
  }

  function refresh(): void {
    if (!isStopped) round ??= runRound();
  }

  /** A caller does not wait for a round to reach its method: that one signature is fetched out of turn. */
  async function lookUp(method: string, deadline: number): Promise<void> {
    const halfway = (performance.now() + deadline) / 2;
    const outOfTurn = createIntrospection(client, { deadline: halfway });
    const answer = await outOfTurn.signaturesOf(method).catch(() => undefined);
    lookups.delete(method);
    // An error page is no reason to give up a signature that is merely old.
    if (!answer || (answer.kind === 'failed' && knowledge.signatures.has(method))) return;
    knowledge.signatures.set(method, answer);
    inventory.updateMethod(knowledge.infoOf(method));
  }

  client.onRecovery(() => {
    knowledge.doubt();
    refresh();
  });
  refresh();
  return {
    inventory,
    firstRound: async () => round && inventory.state === 'pending' && waitAtMost(FIRST_ROUND_WAIT_MS, round),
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
