import type { UpstreamConfig } from '../config/config.js';
import { showUrl } from '../config/redact.js';
import type { Emit } from '../telemetry/events.js';
import { Upstream } from './upstream.js';

/** The set of all upstreams, which is maintained across reloads of the configuration. */
export interface Fleet {
  /**
   * Applies a configuration, and returns its upstreams with the default first. An upstream whose name and URL are
   * unchanged is reused, and one that is no longer configured is closed.
   */
  update(configs: UpstreamConfig[]): Upstream[];
  /** Aborts every call, including those of upstreams that a reload has removed. */
  destroy(): void;
}

/** Creates an empty set of upstreams. */
export function createFleet(emit: Emit): Fleet {
  let current: Upstream[] = [];
  let retired: Upstream[] = [];

  function upstreamFor(config: UpstreamConfig): Upstream {
    const { name, url } = config;
    const existing = current.find((upstream) => upstream.config.name === name && upstream.config.url === url);
    existing?.reconfigure(config);
    if (!existing)
      emit({ kind: 'notice', level: 'info', upstream: name, message: `calling ${showUrl(config)}` });
    return existing ?? new Upstream(config, emit);
  }

  return {
    update(configs) {
      const next = configs.map(upstreamFor);
      const removed = current.filter((upstream) => !next.includes(upstream));
      for (const upstream of removed) upstream.close();
      retired = [...retired, ...removed].filter(({ client }) => client.load().inFlight > 0);
      current = next;
      return next;
    },
    destroy() {
      for (const upstream of [...current, ...retired]) {
        upstream.close();
        upstream.client.destroy();
      }
    },
  };
}
