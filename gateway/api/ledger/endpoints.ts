import type { Target } from '../../bridge/target.js';
import { placeholderOf, segmentsOf } from '../../operations/route-path.js';
import type { Endpoint } from '../endpoint.js';
import { createPageEndpoints } from '../page-endpoints.js';
import { type LedgerPlace, listPlaces } from './places.js';
import { createReadEndpoints } from './reads.js';
import { createWriteEndpoints } from './writes.js';

/** The routes of each upstream's ledgers, and of the site's. A route that the config declares itself wins. */
export function createLedgerEndpoints(targets: Target[]): Endpoint[] {
  return listPlaces(targets).flatMap((place) => {
    const { site } = place;
    // The site of one upstream would only repeat it in the document of declared routes.
    const isDeclared = !place.isSite || site.length > 1;
    const api = [...createReadEndpoints(place), ...createWriteEndpoints(place)];
    return [...api.map((endpoint) => ({ ...endpoint, isDeclared })), ...createPageEndpoints(place)]
      .filter((endpoint) => !isTaken(endpoint, place))
      .map((endpoint) => ({ ...endpoint, ...(place.isSite ? { site } : { target: place.members[0]!.target }) }));
  });
}

function isTaken({ verb, path }: Endpoint, { isSite, members }: LedgerPlace): boolean {
  return (
    !isSite &&
    members[0]!.target.config.operations.some(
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
