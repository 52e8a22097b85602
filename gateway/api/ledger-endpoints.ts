import type { Target } from '../bridge/target.js';
import { FORECASTS } from '../ledger/apply.js';
import { entryToJson } from '../ledger/fields.js';
import { FORGOTTEN, type Ledger } from '../ledger/ledger.js';
import { channelsToPlaylist } from '../ledger/files/playlist.js';
import { type Entry, STATES } from '../ledger/record.js';
import { RESULTS } from '../ledger/settle.js';
import { keyInPath } from '../ledger/wishes.js';
import { describeLedger } from '../openapi/ledger-operations.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import { placeholderOf, segmentsOf } from '../operations/route-path.js';
import { Problem } from '../problems/problem.js';
import type { Read } from '../reads/reads.js';
import { type ApiRequest, type ApiServices, type Endpoint, JSON_TYPE, jsonAnswer } from './endpoint.js';
import { applyRows, assertQuery, restoreEntries } from './ledger-writes.js';
import { readAnswer } from './read-answer.js';

// Other processes write to the store too, so a watcher must poll it.
const WATCH_MS = 1000;

/** A route that the config declares itself wins over one of these. */
export function createLedgerEndpoints(target: Target): Endpoint[] {
  const { ledgers, operations } = target.config;
  const isDeclared = ({ verb, path }: Endpoint): boolean =>
    operations.some((declared) => declared.verb === verb && covers(declared.path, path));
  return ledgers
    .flatMap((spec) => createEndpointsOf(target, spec))
    .filter((endpoint) => !isDeclared(endpoint));
}

function covers(pattern: string, path: string): boolean {
  const [wide, narrow] = [segmentsOf(pattern), segmentsOf(path)];
  return (
    wide.length === narrow.length &&
    wide.every((segment, at) => placeholderOf(segment) ?? segment === narrow[at])
  );
}

function createEndpointsOf(target: Target, spec: LedgerSpec): Endpoint[] {
  const { path, playlist } = spec;
  const entryPath = [path, ...spec.key.map(({ name }) => `{${name}}`)].join('/');
  const ledgerIn = ({ ledgers }: ApiServices): Ledger => ledgers.of(target, spec);
  const describe =
    (route: keyof ReturnType<typeof describeLedger>): Endpoint['describe'] =>
    () =>
      describeLedger(spec, { states: STATES, results: [...new Set([...RESULTS, ...FORECASTS])] })[route];

  function found(entry: Entry | undefined): object {
    if (entry) return entryToJson(spec, entry);
    throw new Problem('not-found', `There is no such entry. GET ${path} lists them.`);
  }

  function reading(
    at: string,
    type: string,
    load: (ledger: Ledger, key: string) => Promise<string>,
  ): Endpoint {
    function toRead(request: ApiRequest, services: ApiServices): Read {
      const key = at === entryPath ? keyInPath(spec, request.pathValues) : '';
      return { key: `ledger ${at} ${key}`, cacheMs: 0, load: () => load(ledgerIn(services), key) };
    }
    return {
      verb: 'GET',
      path: at,
      scopes: ['read'],
      handle: (request, services) => readAnswer(target, toRead(request, services), request, 200, type),
      ...(type === JSON_TYPE && {
        watch: (request, services) => ({ read: toRead(request, services), everyMs: WATCH_MS }),
      }),
    };
  }

  const endpoints: Endpoint[] = [
    {
      ...reading(path, JSON_TYPE, async (ledger) =>
        JSON.stringify({ entries: (await ledger.list()).map((entry) => entryToJson(spec, entry)) }),
      ),
      describe: describe('list'),
    },
    {
      verb: 'POST',
      path,
      scopes: ['write'],
      takesFiles: true,
      describe: describe('apply'),
      handle: (request, services) => applyRows(ledgerIn(services), request, services),
    },
    {
      verb: 'POST',
      path: `${path}/restore`,
      scopes: ['write'],
      describe: describe('restore'),
      handle: (request, services) => restoreEntries(ledgerIn(services), request, services),
    },
    {
      ...reading(`${path}.csv`, 'text/csv; charset=utf-8', async (ledger) =>
        (await import('../ledger/files/write-csv.js')).rowsToCsv(
          [spec],
          (await ledger.list()).map(({ labels, fields }) => ({
            upstream: target.config.name,
            values: { ...labels, ...fields },
          })),
          false,
        ),
      ),
      describe: describe('csv'),
    },
    {
      ...reading(entryPath, JSON_TYPE, async (ledger, key) => JSON.stringify(found(await ledger.get(key)))),
      describe: describe('get'),
    },
    {
      verb: 'DELETE',
      path: entryPath,
      scopes: ['write'],
      describe: describe('forget'),
      async handle(request, services) {
        assertQuery(request, []);
        return jsonAnswer({
          entry: found(await ledgerIn(services).forget(keyInPath(spec, request.pathValues))),
          detail: FORGOTTEN,
        });
      },
    },
  ];
  if (playlist) {
    const { public: isPublic } = target.config.playlist;
    endpoints.push({
      ...reading(`${path}.m3u`, 'audio/x-mpegurl; charset=utf-8', async (ledger) =>
        channelsToPlaylist(
          (await ledger.list())
            .filter(({ state }) => state !== 'failed')
            .map((entry) => ({ ...entry, playlist: playlist, settings: target.config.playlist })),
        ),
      ),
      scopes: isPublic ? [] : ['read'],
      describe: describe('playlist'),
    });
  }
  return endpoints.map((endpoint) => ({ ...endpoint, target }));
}
