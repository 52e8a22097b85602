import { readdirSync } from 'node:fs';
import type { z } from 'zod';
import { packagePath } from '../../support/package.js';
import { profileSchema } from '../schema/profile.js';
import { type WrittenRoute, writtenAt } from './routes.js';
import { interpolate, Location } from '../sources/location.js';
import { readSource, type Source } from '../sources/source.js';
import { DEFAULT_PROFILE } from '../schema/upstream.js';
import { validate } from '../schema/validate.js';

type Profile = Omit<z.output<typeof profileSchema>, 'routes'> & { routes: WrittenRoute[] };

/**
 * Returns the file of each profile that ships with the gateway, by name. Profiles are files so that no code is specific
 * to one server.
 */
export function shippedProfiles(): Map<string, string> {
  const folder = packagePath('config/profiles');
  return new Map(
    readdirSync(folder)
      .sort()
      .map((file) => [file.replace(/\.yaml$/, ''), `${folder}/${file}`]),
  );
}

/**
 * Reads and validates a profile, given the name of a shipped one or the path of a file. The result is empty for "none",
 * and for a profile that cannot be read, which is reported as an error at `location`.
 */
export function loadProfile(profile: string, location: Location): Profile {
  const { loading } = location;
  const read = (): Source => {
    const shipped = shippedProfiles();
    if (shipped.has(profile)) return readSource(shipped.get(profile)!, loading.stamps);
    if (/[./\\]/.test(profile)) return readSource(location.resolvePath(profile), loading.stamps);
    const names = [...new Set([DEFAULT_PROFILE, 'none', ...shipped.keys()])].map((name) => `"${name}"`);
    throw new Error(`Must be ${names.join(', ')}, or the path of a file such as ./profile.yaml.`);
  };
  const file = profile === 'none' ? undefined : location.attempt(read);
  if (!file) return { ...profileSchema.parse({}), routes: [] };
  const root = new Location(file, loading);
  const settings = validate(profileSchema, interpolate(root), file);
  return { ...settings, routes: writtenAt(settings.routes, root) };
}

/**
 * Returns the route without its own timeout and size limit, unless they are higher than the given settings. Users
 * cannot edit a shipped route, so its limits must not override their higher settings.
 */
export function withLimitsAbove(route: WrittenRoute, timeoutMs: number, requestBytes: number): WrittenRoute {
  const settings = { ...route.settings };
  if ((settings.timeoutMs ?? 0) <= timeoutMs) delete settings.timeoutMs;
  if ((settings.requestBytes ?? 0) <= requestBytes) delete settings.requestBytes;
  return { ...route, settings };
}
