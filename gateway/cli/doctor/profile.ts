import type { UpstreamConfig } from '../../config/config.js';
import { loadConfig } from '../../config/load.js';
import { shippedProfiles } from '../../config/resolve/profile.js';
import { nameSetting } from '../../upstream/settings.js';
import { findListedProfile } from '../profiles.js';
import { report, type Verdict } from './report.js';
import { callableRoutes, type RouteCaller } from './route-caller.js';

/** Lets a profile load whose routes send the login. These values are never sent. */
export const STAND_IN_LOGIN = {
  NMM_USER: 'unused',
  NMM_PASSWORD: 'unused',
  NMM_USER_FILE: '',
  NMM_PASSWORD_FILE: '',
};

export interface ProfileChoice {
  /** The one to use. */
  profile: string;
  /** The shipped one that the server was seen to fit. */
  fitting: string | undefined;
}

/** A profile stays if it is the user's own, or was named and cannot be checked. */
export async function chooseProfile(
  config: UpstreamConfig,
  listed: string[] | undefined,
  isNamed: boolean,
  caller: RouteCaller,
): Promise<ProfileChoice> {
  const isOwn = !shippedProfiles().has(config.profile);
  // Someone who has written routes for the server gains nothing from calls to other servers' methods.
  const mayGuess = !listed && !(isOwn && config.operations.length > 0);
  const fitting = mayGuess
    ? await findProfileByTrial(config, caller)
    : listed && findListedProfile(listed)?.name;
  const stays = isOwn || (isNamed && !listed && !fitting);
  return { profile: stays ? config.profile : (fitting ?? 'none'), fitting };
}

/** For a server that lists no methods: the name of the first profile of which a GET route works. */
async function findProfileByTrial(config: UpstreamConfig, caller: RouteCaller): Promise<string | undefined> {
  const names = [...shippedProfiles().keys()];
  for (const name of new Set([...names.filter((each) => each === config.profile), ...names])) {
    const env = { ...STAND_IN_LOGIN, NMM_URL: 'localhost', NMM_PROFILE: name };
    const profile = loadConfig({ env }).upstreams[0]!;
    // A guess must not cost a failed login.
    const route = callableRoutes(profile).find(({ operation }) => operation.sources.size === 0);
    const outcome = route && (await caller.call({ ...config, faults: profile.faults }, route));
    if (outcome && !outcome.problem) return name;
    if (!outcome?.isLoginRefused) continue;
    // A server may refuse another server's method whatever the login, so that ends the guessing and fails no step.
    if (name !== config.profile) caller.refusal = undefined;
    break;
  }
  return undefined;
}

export function reportProfile(
  config: UpstreamConfig,
  { profile, fitting }: ProfileChoice,
  isListed: boolean,
): Verdict {
  const set = `Set ${nameSetting(config, 'profile', profile)}.`;
  if (profile === config.profile) {
    if (!fitting) return 'skip';
    if (fitting === profile) return report('ok', 'profile', [`"${profile}" fits this server`]);
    return report('ok', 'profile', [
      `"${profile}" is set. "${fitting}" fits this server, and has routes ready.`,
    ]);
  }
  if (fitting)
    return report('warn', 'profile', [`This server fits "${fitting}", not "${config.profile}". ${set}`]);
  if (isListed)
    return report('warn', 'profile', [
      `"${config.profile}" does not fit this server, nor does another. ${set}`,
    ]);
  return report('warn', 'profile', [
    `Nothing shows that "${config.profile}" fits this server. ${set}`,
    `If you know that it fits, keep "${config.profile}".`,
  ]);
}
