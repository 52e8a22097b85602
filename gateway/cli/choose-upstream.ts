import type { UpstreamConfig } from '../config/config.js';
import { loadCommandConfig } from './command-config.js';

/** The `--config` and `--upstream` flags of a command that works on one upstream. */
export interface UpstreamOptions {
  config?: string;
  upstream?: string;
}

/** Loads the configuration, and returns the upstream that `--upstream` names, or the first if the flag is absent. */
export function chooseUpstream(options: UpstreamOptions): UpstreamConfig {
  return findUpstream(loadCommandConfig({ file: options.config }).upstreams, options.upstream);
}

/** Returns the upstream with the given name, or the first if no name is given. Throws if the name is unknown. */
export function findUpstream(upstreams: UpstreamConfig[], givenName: string | undefined): UpstreamConfig {
  const chosen = givenName === undefined ? upstreams[0] : upstreams.find(({ name }) => name === givenName);
  if (chosen) return chosen;
  throw new Error(
    `There is no upstream "${givenName}". Choose from: ${upstreams.map(({ name }) => name).join(', ')}.`,
  );
}
