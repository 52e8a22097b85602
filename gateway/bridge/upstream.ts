import { isDeepStrictEqual } from 'node:util';
import type { UpstreamConfig } from '../config/config.js';
import { findDisagreements } from '../discovery/disagreements.js';
import { type Discovery, type Inventory, startDiscovery } from '../discovery/discovery.js';
import { createExposure, type Exposure } from '../discovery/expose.js';
import { IntrospectionCache } from '../discovery/introspection-cache.js';
import type { MethodInfo } from '../discovery/signatures.js';
import { createFeeds, type Feeds } from '../reads/feeds.js';
import { createReads, type Reads } from '../reads/reads.js';
import type { Emit } from '../telemetry/events.js';
import { createReachability } from '../upstream/reachability.js';
import { isSameConnection } from '../upstream/settings.js';
import { createClient, type Client } from '../upstream/client.js';
import { fallbackProbeFor } from './probes.js';
import { findRefusedLogin } from './rules.js';

/**
 * One upstream at run time: its client, its discovered methods, and its cached and watched reads. The object survives a
 * reload as long as the upstream's name and URL stay the same.
 */
export class Upstream {
  readonly client: Client;
  readonly reads: Reads;
  readonly feeds: Feeds;
  readonly isReachable: () => Promise<boolean>;
  isExposed: Exposure;
  discovery: Discovery;
  /** The differences between the declared routes and the discovered signatures, as messages. */
  warnings: string[] = [];
  private knowledge = new IntrospectionCache();

  constructor(
    public config: UpstreamConfig,
    private readonly emit: Emit,
  ) {
    this.client = createClient(config, emit, (method, reply) => findRefusedLogin(this.config, method, reply));
    this.isReachable = createReachability(this.client, () => fallbackProbeFor(this.config));
    this.reads = createReads(
      () => this.config.limits.cacheBytes,
      (source) => emit({ kind: 'read', upstream: config.name, source }),
    );
    this.feeds = createFeeds(this.reads, () => this.config.limits.watchedReads);
    this.isExposed = createExposure(config.expose);
    this.discovery = this.discover();
  }

  /** Creates an upstream for a CLI command. It logs nothing, and runs no discovery in the background. */
  static forCommand(config: UpstreamConfig): Upstream {
    return new Upstream({ ...config, discovery: { ...config.discovery, enabled: false } }, () => undefined);
  }

  /** Clears cached reads and refreshes watched ones. Call it when a write has ended, before the response is sent. */
  noteWrite(): void {
    this.reads.invalidate();
    this.feeds.pollNow();
  }

  /** Applies a reloaded configuration, and restarts only the parts whose settings have changed. */
  reconfigure(next: UpstreamConfig): void {
    const previous = this.config;
    const differs = (key: keyof UpstreamConfig): boolean => !isDeepStrictEqual(previous[key], next[key]);
    this.config = next;
    this.client.reconfigure(next);
    // A watched read repeats the call that it was started with, whose parameters may contain the old credentials.
    const sendsLogin = next.operations.some(({ sources }) => sources.has('user') || sources.has('password'));
    const hasNewLogin = sendsLogin && (differs('user') || differs('password'));
    if (hasNewLogin || differs('routes') || differs('faults') || differs('fallbackCharset')) {
      this.reads.invalidate();
      this.feeds.endAll();
    }
    // The server may list different methods for a different login.
    const isNewConnection = !isSameConnection(previous, next);
    if (isNewConnection) this.knowledge = new IntrospectionCache();
    if (isNewConnection || differs('routes') || differs('expose') || differs('discovery')) {
      this.discovery.stop();
      this.isExposed = createExposure(next.expose);
      this.discovery = this.discover();
    }
  }

  /**
   * Stops discovery and watched reads, and closes the cache and the client. Calls in flight and in the queue still
   * finish.
   */
  close(): void {
    this.discovery.stop();
    this.feeds.endAll();
    this.reads.close();
    this.client.close();
  }

  private discover(): Discovery {
    return startDiscovery(this.client, {
      ...this.config.discovery,
      knowledge: this.knowledge,
      isWanted: (method) =>
        this.isExposed(method) || this.config.operations.some((each) => each.method === method),
      onComplete: (inventory) => this.compareRoutes(inventory),
    });
  }

  private compareRoutes({ state, methods }: Inventory): void {
    if (state !== 'ready') return;
    const { name, operations } = this.config;
    const warnings = findDisagreements(operations, methods);
    for (const message of warnings) {
      if (!this.warnings.includes(message))
        this.emit({ kind: 'notice', level: 'warn', message, upstream: name });
    }
    this.warnings = warnings;
  }

  /**
   * Returns the discovered methods that callers may see. The inventory also has hidden methods that declared routes
   * use.
   */
  exposedMethods(): MethodInfo[] {
    return [...this.discovery.inventory.methods.values()].filter(({ name }) => this.isExposed(name));
  }
}
