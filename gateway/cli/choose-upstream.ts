import type { UpstreamConfig } from '../config/config.js';
import { loadConfig } from '../config/load.js';

export interface UpstreamOptions {
  config?: string;
  upstream?: string;
}

export function chooseUpstream(options: UpstreamOptions): UpstreamConfig {
  return findUpstream(loadConfig({ file: options.config }).upstreams, options.upstream);
}

export function findUpstream(upstreams: UpstreamConfig[], wanted: string | undefined): UpstreamConfig {
  const chosen = wanted === undefined ? upstreams[0] : upstreams.find(({ name }) => name === wanted);
  if (chosen) return chosen;
  throw new Error(
    `There is no upstream "${wanted}". Choose from: ${upstreams.map(({ name }) => name).join(', ')}.`,
  );
}
