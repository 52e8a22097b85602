import type { UpstreamConfig } from '../../config/config.js';
import { shippedProfiles } from '../../config/resolve/profile.js';
import { findDisagreements } from '../../discovery/disagreements.js';
import { createExposure } from '../../discovery/expose.js';
import { createIntrospection } from '../../discovery/introspection.js';
import { Knowledge } from '../../discovery/knowledge.js';
import type { Operation } from '../../operations/operation.js';
import { nameSetting } from '../../upstream/settings.js';
import { withClient } from '../connect.js';
import { fail, report } from './report.js';
import { findListedProfile } from '../profiles.js';
import { findProfileByTrial } from './trial-route.js';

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
): Promise<ProfileChoice> {
  const fitting = listed ? findListedProfile(listed)?.name : await findProfileByTrial(config);
  const stays = !shippedProfiles().has(config.profile) || (isNamed && !listed && !fitting);
  return { profile: stays ? config.profile : (fitting ?? 'none'), fitting };
}

/**
 * Compares the declared routes with what the server says. Only their methods are asked about.
 * `replaced` are the routes of a profile that did not fit, whose missing methods show why.
 */
export async function checkRoutes(
  config: UpstreamConfig,
  listed: string[] | undefined,
  replaced: Operation[] = [],
): Promise<void> {
  if (!listed)
    return report('skip', 'introspection', ['not offered: declared routes and untyped calls still work']);
  const { operations, expose, profile } = config;
  const names = listed.filter((name) => operations.some(({ method }) => method === name));
  const knowledge = new Knowledge();
  knowledge.noteListing(listed);
  await withClient(config, (client) => knowledge.learnSignatures(names, createIntrospection(client))).catch(
    (error: unknown) => fail('introspection', error),
  );
  report('ok', 'introspection', [
    `${listed.length} methods, ${listed.filter(createExposure(expose)).length} exposed under the profile "${profile}"`,
  ]);

  const methods = new Map(listed.map((name) => [name, knowledge.infoOf(name)]));
  const disagreements = [...new Set(findDisagreements([...replaced, ...operations], methods))];
  if (disagreements.length > 0) report('warn', 'routes', disagreements);
  else if (operations.length > 0)
    report('ok', 'routes', [`${operations.length} declared, and none at odds with the server`]);
}

export function reportProfile(
  config: UpstreamConfig,
  { profile, fitting }: ProfileChoice,
  isListed: boolean,
): void {
  const set = `Set ${nameSetting(config, 'profile', profile)}.`;
  if (profile === config.profile) {
    if (fitting === profile) report('ok', 'profile', [`"${profile}" fits this server`]);
    else if (fitting)
      report('ok', 'profile', [`"${profile}" is set. "${fitting}" fits this server, and has routes ready.`]);
  } else if (fitting) {
    report('warn', 'profile', [`This server fits "${fitting}", not "${config.profile}". ${set}`]);
  } else if (isListed) {
    report('warn', 'profile', [`"${config.profile}" does not fit this server, nor does another. ${set}`]);
  } else {
    report('warn', 'profile', [
      `Nothing shows that "${config.profile}" fits this server. ${set}`,
      `If you know that it fits, keep "${config.profile}".`,
    ]);
  }
}
