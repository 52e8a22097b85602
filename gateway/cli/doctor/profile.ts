import type { UpstreamConfig } from '../../config/config.js';
import { loadConfig } from '../../config/load.js';
import { shippedProfiles } from '../../config/resolve/profile.js';
import { nameSetting } from '../../upstream/settings.js';
import { findListedProfile } from '../profiles.js';
import { report, type Verdict } from './report.js';
import { callableRoutes, type RouteCaller } from './route-caller.js';

/** Placeholder credentials, so that a profile whose routes need a login can be loaded. They are never sent. */
export const PLACEHOLDER_LOGIN = {
  NMM_USER: 'unused',
  NMM_PASSWORD: 'unused',
  NMM_USER_FILE: '',
  NMM_PASSWORD_FILE: '',
};

/** The result of matching a server against the shipped profiles. */
export interface ProfileChoice {
  /** The profile to use. */
  profile: string;
  /** The shipped profile that the server was found to fit, if any. */
  fitting: string | undefined;
}

/**
 * Finds the shipped profile that fits the server, and decides which profile to use. The configured profile stays if it
 * is not a shipped one, or if the user set it explicitly (`isExplicit`) and nothing could be found out.
 */
export async function chooseProfile(
  config: UpstreamConfig,
  listed: string[] | undefined,
  isExplicit: boolean,
  caller: RouteCaller,
): Promise<ProfileChoice> {
  const isCustom = !shippedProfiles().has(config.profile);
  // If the user has written routes for this server, there is no point in trying other servers' methods on it.
  const mayGuess = !listed && !(isCustom && config.operations.length > 0);
  const fitting = mayGuess
    ? await findProfileByTrial(config, caller)
    : listed && findListedProfile(listed)?.name;
  const keepsConfigured = isCustom || (isExplicit && !listed && !fitting);
  return { profile: keepsConfigured ? config.profile : (fitting ?? 'none'), fitting };
}

/**
 * Identifies a server that does not list its methods, by calling one GET route of each shipped profile. Returns the
 * name of the first profile whose route works.
 */
async function findProfileByTrial(config: UpstreamConfig, caller: RouteCaller): Promise<string | undefined> {
  const names = [...shippedProfiles().keys()];
  for (const name of new Set([...names.filter((each) => each === config.profile), ...names])) {
    const env = { ...PLACEHOLDER_LOGIN, NMM_URL: 'localhost', NMM_PROFILE: name };
    const profile = loadConfig({ env }).upstreams[0]!;
    // Only a route that sends no credentials is tried, so that a guess cannot count as a failed login.
    const route = callableRoutes(profile).find(({ operation }) => operation.sources.size === 0);
    const outcome = route && (await caller.call({ ...config, faults: profile.faults }, route));
    if (outcome && !outcome.problem) return name;
    if (!outcome?.isLoginRefused) continue;
    // A server may refuse an unknown method even with a correct login. So a refusal ends the search, but it fails the
    // check only if the route belongs to the configured profile.
    if (name !== config.profile) caller.refusal = undefined;
    break;
  }
  return undefined;
}

/**
 * Prints whether the configured profile fits the server, and returns the verdict. `isListed` says whether the server
 * lists its methods.
 */
export function reportProfile(
  config: UpstreamConfig,
  { profile, fitting }: ProfileChoice,
  isListed: boolean,
): Verdict {
  const advice = `Set ${nameSetting(config, 'profile', profile)}.`;
  if (profile === config.profile) {
    if (!fitting) return 'skip';
    if (fitting === profile) return report('ok', 'profile', [`"${profile}" fits this server`]);
    return report('ok', 'profile', [
      `"${profile}" is set. "${fitting}" fits this server, and has routes ready.`,
    ]);
  }
  if (fitting)
    return report('warn', 'profile', [`This server fits "${fitting}", not "${config.profile}". ${advice}`]);
  if (isListed)
    return report('warn', 'profile', [
      `"${config.profile}" does not fit this server, nor does another. ${advice}`,
    ]);
  return report('warn', 'profile', [
    `Nothing shows that "${config.profile}" fits this server. ${advice}`,
    `If you know that it fits, keep "${config.profile}".`,
  ]);
}
