import { createOperation, type Operation } from '../operations/operation.js';
import { shapeOf } from '../operations/route-path.js';
import type { RouteSettings } from '../operations/route-schema.js';
import { packagePath } from '../support/package.js';
import type { KeyPath } from './config.js';
import { profileSchema } from './profile-schema.js';
import { attempt, interpolate, type Loading, readSource, type Source } from './source.js';
import type { UpstreamSection } from './upstream-schema.js';
import { validate } from './validate.js';

/** A route, and where it was written. */
export interface WrittenRoute {
  settings: RouteSettings;
  locate(path: KeyPath): string;
}

export function writtenAt(routes: RouteSettings[], source: Source, parent: KeyPath): WrittenRoute[] {
  return routes.map((settings, index) => ({
    settings,
    locate: (path) => source.locate([...parent, 'routes', index, ...path]),
  }));
}

export function loadProfile(
  profile: string,
  source: Source,
  path: KeyPath,
  loading: Loading,
): { routes: WrittenRoute[]; faults: UpstreamSection['faults'] } {
  const read = (): Source => {
    if (profile === 'tvcaster')
      return readSource(packagePath('config/profiles/tvcaster.yaml'), loading.stamps);
    if (/[./\\]/.test(profile)) return readSource(source.resolvePath(profile, path), loading.stamps);
    throw new Error('Must be "tvcaster", "none", or the path of a file such as ./profile.yaml.');
  };
  const file = profile === 'none' ? undefined : attempt(source, path, loading, read);
  if (!file) return { routes: [], faults: [] };
  const { routes, faults } = validate(profileSchema, interpolate(file, loading), file);
  return { routes: writtenAt(routes, file, []), faults };
}

export function compileRoutes(
  routes: WrittenRoute[],
  upstreamHost: string,
  maxNesting: number,
  { mistakes }: Loading,
): Operation[] {
  const operations: Operation[] = [];
  for (const route of routes) {
    const complain = (path: KeyPath, message: string): void =>
      void mistakes.push(`${route.locate(path)}: ${message}`);
    const operation = createOperation(route.settings, { upstreamHost, maxNesting, complain });
    operations.forEach((earlier, index) => {
      const clash = findClash(earlier, operation);
      if (clash)
        complain(
          ['route'],
          `Clashes with ${earlier.verb} ${earlier.path} (${routes[index]!.locate([])}): ${clash}.`,
        );
    });
    operations.push(operation);
  }
  return operations;
}

function findClash(a: Operation, b: Operation): string | undefined {
  if (a.docs.operationId && a.docs.operationId === b.docs.operationId)
    return 'they have the same operationId';
  if (shapeOf(a.path) !== shapeOf(b.path)) return undefined;
  if (a.verb === b.verb) return 'they match the same requests';
  return a.path === b.path ? undefined : 'one path must have one set of parameter names';
}
