import { readdirSync } from 'node:fs';
import { packagePath } from '../support/package.js';
import type { KeyPath } from './config.js';
import { profileSchema } from './profile-schema.js';
import { type WrittenRoute, writtenAt } from './resolve-routes.js';
import { attempt, interpolate, type Loading, readSource, type Source } from './source.js';
import { DEFAULT_PROFILE, type UpstreamSection } from './upstream-schema.js';
import { validate } from './validate.js';

/** The profiles that ship with the gateway. Each is a file, so that no code names a server. */
export function shippedProfiles(): Map<string, string> {
  const folder = packagePath('config/profiles');
  return new Map(
    readdirSync(folder)
      .sort()
      .map((file) => [file.replace(/\.yaml$/, ''), `${folder}/${file}`]),
  );
}

export function loadProfile(
  profile: string,
  source: Source,
  path: KeyPath,
  loading: Loading,
): { routes: WrittenRoute[]; faults: UpstreamSection['faults'] } {
  const read = (): Source => {
    const shipped = shippedProfiles();
    if (shipped.has(profile)) return readSource(shipped.get(profile)!, loading.stamps);
    if (/[./\\]/.test(profile)) return readSource(source.resolvePath(profile, path), loading.stamps);
    const names = [...new Set([DEFAULT_PROFILE, 'none', ...shipped.keys()])].map((name) => `"${name}"`);
    throw new Error(`Must be ${names.join(', ')}, or the path of a file such as ./profile.yaml.`);
  };
  const file = profile === 'none' ? undefined : attempt(source, path, loading, read);
  if (!file) return { routes: [], faults: [] };
  const { routes, faults } = validate(profileSchema, interpolate(file, loading), file);
  return { routes: writtenAt(routes, file, []), faults };
}
