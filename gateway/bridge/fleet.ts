import type { UpstreamConfig } from '../config/config.js';
import { showUrl } from '../config/redact.js';
import type { Emit } from '../telemetry/events.js';
import { Target } from './target.js';

export interface Fleet {
  /** The targets for a config, the default first. Those that keep their name and URL carry on. */
  update(configs: UpstreamConfig[]): Target[];
  /** Cuts off every call, also those of targets that a reload has removed. */
  destroy(): void;
}

export function createFleet(emit: Emit): Fleet {
  let current: Target[] = [];
  let retired: Target[] = [];

  function targetFor(config: UpstreamConfig): Target {
    const { name, url } = config;
    const kept = current.find((target) => target.config.name === name && target.config.url === url);
    kept?.reconfigure(config);
    if (!kept) emit({ kind: 'notice', level: 'info', upstream: name, message: `calling ${showUrl(config)}` });
    return kept ?? new Target(config, emit);
  }

  return {
    update(configs) {
      const next = configs.map(targetFor);
      const removed = current.filter((target) => !next.includes(target));
      for (const target of removed) target.close();
      retired = [...retired, ...removed].filter(({ upstream }) => upstream.load().inFlight > 0);
      return (current = next);
    },
    destroy() {
      for (const target of [...current, ...retired]) {
        target.close();
        target.upstream.destroy();
      }
    },
  };
}
