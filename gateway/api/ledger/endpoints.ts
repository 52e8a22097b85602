import type { Upstream } from '../../bridge/upstream.js';
import { ATTENTION_KINDS } from '../../ledger/attention/attention.js';
import { type ExportFormat, listExportFormats } from '../../ledger/export-formats.js';
import { HISTORY_ACTIONS } from '../../ledger/history.js';
import { DRY_RUN_RESULTS } from '../../ledger/planning/plan.js';
import { STATES } from '../../ledger/record.js';
import { RESULTS } from '../../ledger/rules.js';
import { describeExport, describeLedger, type LedgerRoute } from '../../openapi/ledger/operations.js';
import { placeholderOf, segmentsOf, type Verb } from '../../operations/route-path.js';
import type { Endpoint } from '../endpoint.js';
import { createPageEndpoints } from './page.js';
import { type LedgerPlace, listPlaces, scopeToWrite, type RouteServing } from './places.js';
import { ENTRY_VIEW, HISTORY_VIEW, LIST_VIEW, serveExport, serveView } from './reads.js';
import { applyRows, forgetOne, restoreEntries, confirmEntryStopped } from './writes.js';

const ENUM_VALUES = {
  states: STATES,
  results: [...new Set([...RESULTS, ...DRY_RUN_RESULTS])],
  actions: HISTORY_ACTIONS,
  attentionKinds: ATTENTION_KINDS,
};

/**
 * Creates the endpoints of each upstream's ledgers, and of each site (all the upstreams that have a given ledger). An
 * endpoint is omitted if the configuration declares a route that covers its path.
 */
export function createLedgerEndpoints(upstreams: Upstream[]): Endpoint[] {
  return listPlaces(upstreams).flatMap((place): Endpoint[] => {
    const { isSite, upstream } = place;
    const endpoints = [...createApiEndpoints(place), ...createPageEndpoints(place)];
    const site = place.site.map((member) => member.upstream);
    if (isSite) return endpoints.map((endpoint) => ({ ...endpoint, site }));
    const isTaken = ({ verb, path }: Endpoint): boolean =>
      upstream.config.operations.some((declared) => declared.verb === verb && covers(declared.path, path));
    return endpoints.filter((endpoint) => !isTaken(endpoint)).map((endpoint) => ({ ...endpoint, upstream }));
  });
}

function createApiEndpoints(place: LedgerPlace): Endpoint[] {
  const { path, isSite, members, site } = place;
  const specs = members.map(({ spec }) => spec);
  const upstreams = isSite ? members.map(({ upstream }) => upstream.config.name) : undefined;
  const entry = place.spec.key.map(({ name }) => `/{${name}}`).join('');
  const described = { ...ENUM_VALUES, specs, upstreams };
  const route = (
    kind: LedgerRoute | ExportFormat,
    verb: Verb,
    suffix: string,
    serving: RouteServing,
  ): Endpoint => ({
    verb,
    path: path + suffix,
    scopes: verb === 'GET' ? ['read'] : [...new Set(specs.map(scopeToWrite))],
    // A site with one upstream would only repeat that upstream's routes in the document of declared routes.
    isDeclared: !isSite || site.length > 1,
    describe: () =>
      typeof kind === 'string' ? describeLedger(described)[kind] : describeExport(described, kind),
    ...serving,
  });
  return [
    route('list', 'GET', '', serveView(place, LIST_VIEW)),
    ...listExportFormats(specs).map((format) =>
      route(format, 'GET', `.${format.extension}`, serveExport(place, format)),
    ),
    route('history', 'GET', '-history', serveView(place, HISTORY_VIEW)),
    !isSite && route('get', 'GET', entry, serveView(place, ENTRY_VIEW)),
    route('apply', 'POST', '', {
      takesFiles: true,
      isFilteredByScope: true,
      handle: (...args) => applyRows(place, ...args),
    }),
    route('restore', 'POST', '/restore', {
      isFilteredByScope: true,
      handle: (...args) => restoreEntries(place, ...args),
    }),
    !isSite && route('forget', 'DELETE', entry, { handle: (...args) => forgetOne(place, ...args) }),
    !isSite &&
      route('stopped', 'DELETE', `-to-stop${entry}`, {
        handle: (...args) => confirmEntryStopped(place, ...args),
      }),
  ].filter((endpoint) => endpoint !== false);
}

/** Whether every request that matches `path` also matches `pattern`. */
function covers(pattern: string, path: string): boolean {
  const wide = segmentsOf(pattern);
  const narrow = segmentsOf(path);
  return (
    wide.length === narrow.length &&
    wide.every((segment, at) => placeholderOf(segment) ?? segment === narrow[at])
  );
}
