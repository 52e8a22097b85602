import type { z } from 'zod';
import type { UpstreamConfig } from '../config/config.js';
import { loadConfig } from '../config/load.js';
import { profileSchema } from '../config/schema/profile.js';
import { shippedProfiles } from '../config/resolve/profile.js';
import { readSource } from '../config/sources/source.js';
import type { RouteSettings } from '../operations/schema/route.js';
import { findTrialRoute, tryRoute } from './doctor/trial-route.js';

export type ShippedProfile = z.output<typeof profileSchema> & { name: string };

/** Lets a profile load whose routes send the login. These values are never sent. */
export const STAND_IN_LOGIN = {
  NMM_USER: 'unused',
  NMM_PASSWORD: 'unused',
  NMM_USER_FILE: '',
  NMM_PASSWORD_FILE: '',
};

/** The profile of whose methods the server lists the largest share, if that is more than half. */
export function findListedProfile(listed: string[]): ShippedProfile | undefined {
  const shareOf = ({ routes }: ShippedProfile): number =>
    routes.filter(({ call }) => listed.includes(call)).length / routes.length;
  return [...shippedProfiles()]
    .map(([name, file]) => ({ name, ...profileSchema.parse(readSource(file, new Map()).data) }))
    .filter((profile) => shareOf(profile) > 0.5)
    .sort((a, b) => shareOf(b) - shareOf(a))[0];
}

/** For a server that lists no methods: the name of the first profile of which a reading route works. */
export async function findProfileByTrial(config: UpstreamConfig): Promise<string | undefined> {
  // A guess must not cost a failed login.
  const sendsNoLogin = ({ params }: RouteSettings): boolean => params.every(({ from }) => !from);
  for (const name of shippedProfiles().keys()) {
    const env = { ...STAND_IN_LOGIN, NMM_URL: 'localhost', NMM_PROFILE: name };
    const profile = loadConfig({ env }).upstreams[0]!;
    const route = findTrialRoute(profile, sendsNoLogin);
    if (!route) continue;
    const failure = await tryRoute({ ...config, faults: profile.faults }, route);
    if (!failure) return name;
    if (failure.code === 'upstream-auth') break;
  }
  return undefined;
}
