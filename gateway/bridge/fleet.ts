import type { UpstreamConfig } from '../config/config.js';
import { showUrl } from '../config/redact.js';
import type { Emit } from '../telemetry/events.js';
import { Upstream } from './upstream.js';

export interface Fleet {
  /** The upstreams for a config, the default first. Those that keep their name and URL carry on. */
  update(configs: UpstreamConfig[]): Upstream[];
  /** Cuts off every call, also those of upstreams that a reload has removed. */
  destroy(): void;
}

export function createFleet(emit: Emit): Fleet {
  let current: Upstream[] = [];
  let retired: Upstream[] = [];

  function upstreamFor(config: UpstreamConfig): Upstream {
    const { name, url } = config;
    const kept = current.find((upstream) => upstream.config.name === name && upstream.config.url === url);
    kept?.reconfigure(config);
    if (!kept) emit({ kind: 'notice', level: 'info', upstream: name, message: `calling ${showUrl(config)}` });
    return kept ?? new Upstream(config, emit);
  }

  return {
    update(configs) {
      const next = configs.map(upstreamFor);
      const removed = current.filter((upstream) => !next.includes(upstream));
      for (const upstream of removed) upstream.close();
      retired = [...retired, ...removed].filter(({ client }) => client.load().inFlight > 0);
      return (current = next);
    },
    destroy() {
      for (const upstream of [...current, ...retired]) {
        upstream.close();
        upstream.client.destroy();
      }
    },
  };
}
