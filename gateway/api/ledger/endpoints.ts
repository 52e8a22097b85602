import type { Upstream } from '../../bridge/upstream.js';
import { placeholderOf, segmentsOf } from '../../operations/route-path.js';
import type { Endpoint } from '../endpoint.js';
import { createPageEndpoints } from './page.js';
import { type LedgerPlace, listPlaces } from './places.js';
import { createReadEndpoints } from './reads.js';
import { createWriteEndpoints } from './writes.js';

/** The routes of each upstream's ledgers, and of the site's. A route that the config declares itself wins. */
export function createLedgerEndpoints(upstreams: Upstream[]): Endpoint[] {
  return listPlaces(upstreams).flatMap((place) => {
    const { site } = place;
    // The site of one upstream would only repeat it in the document of declared routes.
    const isDeclared = !place.isSite || site.length > 1;
    const api = [...createReadEndpoints(place), ...createWriteEndpoints(place)];
    return [...api.map((endpoint) => ({ ...endpoint, isDeclared })), ...createPageEndpoints(place)]
      .filter((endpoint) => !isTaken(endpoint, place))
      .map((endpoint) => ({
        ...endpoint,
        ...(place.isSite ? { site } : { upstream: place.members[0]!.upstream }),
      }));
  });
}

function isTaken({ verb, path }: Endpoint, { isSite, members }: LedgerPlace): boolean {
  return (
    !isSite &&
    members[0]!.upstream.config.operations.some(
      (declared) => declared.verb === verb && covers(declared.path, path),
    )
  );
}

function covers(pattern: string, path: string): boolean {
  const [wide, narrow] = [segmentsOf(pattern), segmentsOf(path)];
  return (
    wide.length === narrow.length &&
    wide.every((segment, at) => placeholderOf(segment) ?? segment === narrow[at])
  );
}
