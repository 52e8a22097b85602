import type { Selection } from '../../ledger/calls/apply.js';
import { findEntry } from '../../ledger/calls/forget.js';
import type { Ledgers } from '../../ledger/ledgers.js';
import {
  entriesToJson,
  entryToJson,
  listEntries,
  listEvents,
  listNotices,
  toCsv,
  toPlaylist,
} from '../../ledger/views.js';
import { Problem, toProblem } from '../../problems/problem.js';
import type { Read } from '../../reads/reads.js';
import { type ApiRequest, type Endpoint, JSON_TYPE } from '../endpoint.js';
import { readAnswer } from '../read-answer.js';
import { type LedgerPlace, selectToRead, type Serving } from './places.js';

// Other processes write to the store too, so a watcher must poll it.
const WATCH_MS = 1000;

const VIEWS = {
  list: { type: JSON_TYPE, render: showList },
  entry: { type: JSON_TYPE, render: showEntry },
  history: { type: JSON_TYPE, render: showHistory },
  csv: { type: 'text/csv; charset=utf-8', render: toCsv },
  playlist: { type: 'audio/x-mpegurl; charset=utf-8', render: toPlaylist },
};

export const keyIn = ({ pathValues }: ApiRequest): string[] => [...pathValues.values()];

async function showList(selection: Selection, _key: string[], notices: string[]): Promise<Buffer> {
  return entriesToJson(await listEntries(selection), selection.isSite, notices);
}

async function showEntry({ ledgers }: Selection, key: string[]): Promise<string> {
  const entry = await findEntry(ledgers[0]!, key);
  return JSON.stringify(entryToJson(entry, entry, false));
}

async function showHistory(selection: Selection): Promise<string> {
  return JSON.stringify({ events: await listEvents(selection) });
}

export function servePlaylist(place: LedgerPlace): Serving {
  const serving = serveView(place, 'playlist');
  if (!place.members.some(({ upstream }) => upstream.config.playlist.public)) return serving;
  return {
    ...(place.isSite ? { admitsAnonymous: true } : { scopes: [] }),
    async handle(request, services) {
      try {
        return await serving.handle(request, services);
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
export function serveView(place: LedgerPlace, view: keyof typeof VIEWS): Serving {
  const { type, render } = VIEWS[view];
  let last: { version: string; body: WeakRef<Buffer> } | undefined;

  async function prepare(request: ApiRequest, ledgers: Ledgers): Promise<Read> {
    const selection = selectToRead(place, ledgers, request.caller);
    const revisions = await Promise.all(
      selection.ledgers.map(async (each) => [each.upstream, (await each.head()).revision]),
    );
    const notices = view === 'list' ? await listNotices(selection) : [];
    const version = JSON.stringify([place.path, view, keyIn(request), revisions, notices]);
    async function load(): Promise<Buffer> {
      const kept = last?.version === version && last.body.deref();
      const made = kept || (await render(selection, keyIn(request), notices));
      const body = typeof made === 'string' ? Buffer.from(made) : made;
      last = { version, body: new WeakRef(body) };
      return body;
    }
    return { key: `ledger ${version}`, cacheMs: 0, load };
  }

  const watch: Endpoint['watch'] = (request, { ledgers }) => {
    // Callers with the same scopes see the same upstreams, also after a reload has added one.
    const key = `ledger ${JSON.stringify([place.path, view, keyIn(request), place.isSite && request.caller?.scopes])}`;
    const load: Read['load'] = async (isAbandoned) => (await prepare(request, ledgers)).load(isAbandoned);
    return { read: { key, cacheMs: 0, load }, everyMs: WATCH_MS };
  };

  return {
    watch: type === JSON_TYPE ? watch : undefined,
    handle: async (request, { ledgers }) =>
      readAnswer(place.upstream, await prepare(request, ledgers), request, 200, type),
  };
}
