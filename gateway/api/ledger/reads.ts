import type { Selection } from '../../ledger/calls/apply.js';
import { findEntry } from '../../ledger/calls/forget.js';
import {
  entriesToJson,
  entryToJson,
  listEntries,
  listEvents,
  listNotices,
  toCsv,
  toPlaylist,
} from '../../ledger/views.js';
import type { LedgerRoute } from '../../openapi/operations/ledger.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { Problem, toProblem } from '../../problems/problem.js';
import { type ApiRequest, type Endpoint, JSON_TYPE } from '../endpoint.js';
import { readAnswer } from '../read-answer.js';
import { describe } from './describe.js';
import { type LedgerPlace, selectToRead } from './places.js';

type Render = (selection: Selection, key: string[], notices: string[]) => Promise<string | Buffer>;

// Other processes write to the store too, so a watcher must poll it.
const WATCH_MS = 1000;

export const entryPath = (spec: LedgerSpec): string => spec.key.map(({ name }) => `/{${name}}`).join('');
export const keyIn = ({ pathValues }: ApiRequest): string[] => [...pathValues.values()];

export function createReadEndpoints(place: LedgerPlace): Endpoint[] {
  const { spec } = place.members[0]!;
  const endpoints = [
    reading(place, 'list', '', JSON_TYPE, async (selection, _key, notices) =>
      entriesToJson(await listEntries(selection), place.isSite, notices),
    ),
    reading(place, 'csv', '.csv', 'text/csv; charset=utf-8', toCsv),
    reading(place, 'history', '-history', JSON_TYPE, async (selection) =>
      JSON.stringify({ events: await listEvents(selection) }),
    ),
  ];
  if (!place.isSite) endpoints.push(reading(place, 'get', entryPath(spec), JSON_TYPE, showEntry));
  if (place.members.some((member) => member.spec.playlist)) endpoints.push(createPlaylistEndpoint(place));
  return endpoints;
}

async function showEntry({ ledgers }: Selection, key: string[]): Promise<string> {
  const entry = await findEntry(ledgers[0]!, key);
  return JSON.stringify(entryToJson(entry, entry, false));
}

function createPlaylistEndpoint(place: LedgerPlace): Endpoint {
  const endpoint = reading(place, 'playlist', '.m3u', 'audio/x-mpegurl; charset=utf-8', toPlaylist);
  if (!place.members.some(({ upstream }) => upstream.config.playlist.public)) return endpoint;
  return {
    ...endpoint,
    ...(place.isSite ? { admitsAnonymous: true } : { scopes: [] }),
    async handle(request, services) {
      try {
        return await endpoint.handle(request, services);
      } catch (thrown) {
        const { code } = toProblem(thrown);
        // Anyone may ask, and the cause names the store's place.
        throw code.startsWith('store-')
          ? new Problem(code, 'The playlist cannot be read just now. The log has the cause.')
          : thrown;
      }
    },
  };
}

/** An answer is made once for each revision of its ledgers, however many ask or watch. */
function reading(
  place: LedgerPlace,
  route: LedgerRoute,
  suffix: string,
  type: string,
  render: Render,
): Endpoint {
  const path = place.path + suffix;
  let last: { version: string; body: WeakRef<Buffer> } | undefined;

  async function prepare(
    selection: Selection,
    key: string[],
  ): Promise<{ version: string; load: () => Promise<Buffer> }> {
    const revisions = await Promise.all(
      selection.ledgers.map(async (each) => [each.upstream, (await each.head()).revision]),
    );
    const notices = route === 'list' ? await listNotices(selection) : [];
    const version = JSON.stringify([path, key, revisions, notices]);
    async function load(): Promise<Buffer> {
      const made =
        (last?.version === version && last.body.deref()) || (await render(selection, key, notices));
      const body = typeof made === 'string' ? Buffer.from(made) : made;
      last = { version, body: new WeakRef(body) };
      return body;
    }
    return { version, load };
  }

  const watch: Endpoint['watch'] = (request, { ledgers }) => {
    // Callers with the same scopes see the same upstreams, also after a reload has added one.
    const key = `ledger ${JSON.stringify([path, keyIn(request), place.isSite && request.caller?.scopes])}`;
    const load = async (): Promise<Buffer> =>
      (await prepare(selectToRead(place, ledgers, request.caller), keyIn(request))).load();
    return { read: { key, cacheMs: 0, load }, everyMs: WATCH_MS };
  };

  return {
    verb: 'GET',
    path,
    scopes: [place.scopes.read],
    describe: describe(place, route),
    watch: type === JSON_TYPE ? watch : undefined,
    async handle(request, { ledgers }) {
      const { version, load } = await prepare(selectToRead(place, ledgers, request.caller), keyIn(request));
      return readAnswer(
        place.members[0]!.upstream,
        { key: `ledger ${version}`, cacheMs: 0, load },
        request,
        200,
        type,
      );
    },
  };
}
