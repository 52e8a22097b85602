import type { UpstreamConfig } from '../config/config.js';
import { redactUrl } from '../config/redact.js';
import type { Emit } from '../telemetry/events.js';
import { Target } from './target.js';

/** The targets for a config, the default first. Those that keep their name and URL carry on. */
export function updateFleet(previous: Target[], configs: UpstreamConfig[], emit: Emit): Target[] {
  const targets = configs.map((config) => {
    const kept = previous.find(
      (target) => target.config.name === config.name && target.config.url === config.url,
    );
    kept?.reconfigure(config);
    if (!kept)
      emit({
        kind: 'notice',
        level: 'info',
        upstream: config.name,
        message: `calling ${redactUrl(config.url)}`,
      });
    return kept ?? new Target(config, emit);
  });
  for (const target of previous) if (!targets.includes(target)) target.close();
  return targets;
}
