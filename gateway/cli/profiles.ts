import type { UpstreamConfig } from '../config/config.js';
import { loadConfig } from '../config/load.js';
import { shippedProfiles } from '../config/profile.js';

/** A shipped profile, as the settings of an upstream that has nothing else. */
export type ShippedProfile = Pick<UpstreamConfig, 'profile' | 'expose' | 'faults' | 'routes' | 'operations'>;

export function loadShippedProfiles(): ShippedProfile[] {
  // A profile whose routes send the login does not load without one. These values are never sent.
  const env = { NMM_URL: 'localhost', NMM_USER: 'unused', NMM_PASSWORD: 'unused' };
  return [...shippedProfiles().keys()].map(
    (name) => loadConfig({ env: { ...env, NMM_PROFILE: name } }).upstreams[0]!,
  );
}

/** The profile of whose methods the server lists the largest share, if that is more than half. */
export function findListedProfile(listed: string[]): ShippedProfile | undefined {
  const shareOf = ({ routes }: ShippedProfile): number =>
    routes.filter(({ call }) => listed.includes(call)).length / routes.length;
  return loadShippedProfiles()
    .filter((profile) => shareOf(profile) > 0.5)
    .sort((a, b) => shareOf(b) - shareOf(a))[0];
}
