import { readOverview } from '../../ledger/attention/overview.js';
import { findEntry } from '../../ledger/calls/forget.js';
import type { ExportFormat } from '../../ledger/export-formats.js';
import { historyToJson } from '../../ledger/history-views.js';
import type { Ledger, LedgerSelection } from '../../ledger/ledger.js';
import type { Ledgers } from '../../ledger/ledgers.js';
import { entryToJson, listNotices, overviewToJson } from '../../ledger/views.js';
import { Reservation, withReservation } from '../../memory/budget.js';
import { Problem, toProblem } from '../../problems/problem.js';
import type { Read } from '../../reads/reads.js';
import { type ApiRequest, type Endpoint, JSON_TYPE } from '../endpoint.js';
import { respondWithRead } from '../read-response.js';
import { readFlag } from '../read-flag.js';
import { type LedgerPlace, selectToRead, type RouteServing } from './places.js';

// Other processes write to the store too, so a watcher must poll it.
const WATCH_MS = 1000;

// How long a view waits for memory. Views of a large ledger are built one at a time, and each can take over a second.
const MEMORY_WAIT_MS = 10_000;

/** One way to present a ledger in a response. */
interface View {
  /** Distinguishes its cached responses from those of the ledger's other views. */
  name: string;
  type: string;
  render: (selection: LedgerSelection, request: ApiRequest) => Promise<string | Buffer>;
}

/** All of a ledger's entries as JSON, with what needs attention. */
export const LIST_VIEW: View = { name: 'list', type: JSON_TYPE, render: showList };
/** The one entry whose key is in the request's path, as JSON. */
export const ENTRY_VIEW: View = { name: 'entry', type: JSON_TYPE, render: showEntry };
/** The history of a ledger's changes, as JSON. */
export const HISTORY_VIEW: View = { name: 'history', type: JSON_TYPE, render: showHistory };

/** Returns the parts of the entry key from the request's path. */
export const entryKeyOf = ({ pathValues }: ApiRequest): string[] => [...pathValues.values()];

async function showList(selection: LedgerSelection): Promise<Buffer> {
  return overviewToJson(await readOverview(selection), selection.isSite);
}

async function showEntry({ ledgers }: LedgerSelection, request: ApiRequest): Promise<string> {
  const entry = await findEntry(ledgers[0]!, entryKeyOf(request));
  return JSON.stringify(entryToJson(entry, entry, false));
}

function showHistory(selection: LedgerSelection, { query }: ApiRequest): Promise<Buffer> {
  return historyToJson(selection, readFlag(query, 'grouped'));
}

/**
 * A view is shared and can outlive the request that started it, so all views together get one client's memory share.
 */
function createViewReservation(): Reservation {
  const memory = new Reservation('client', 'ledger views');
  memory.waitMs = MEMORY_WAIT_MS;
  return memory;
}

/** Returns a value that changes whenever the stored data behind a view does, and that is cheap to read. */
async function versionOf(selection: LedgerSelection, view: View): Promise<unknown> {
  const { ledgers, site } = selection;
  const revisionOf = async (ledger: Ledger): Promise<string[]> => [
    ledger.upstream,
    (await ledger.head()).revision,
  ];
  if (view !== LIST_VIEW) return Promise.all(ledgers.map(revisionOf));
  // If this process is still recording an outage, reading the status waits for that write, so the revision includes it.
  await Promise.all(ledgers.map((ledger) => ledger.status()));
  // A listing also reports duplicates on the site's other ledgers, as far as those can be read.
  const others = site
    .filter((ledger) => !ledgers.includes(ledger))
    .map((ledger) => revisionOf(ledger).catch(() => []));
  return Promise.all([...ledgers.map(revisionOf), ...others, listNotices(selection)]);
}

/**
 * Creates the handler that exports a ledger as a file. A playlist needs no API key if its upstream has
 * `playlist.public`.
 */
export function serveExport(
  place: LedgerPlace,
  { extension, mediaType, isPlaylist, render }: ExportFormat,
): RouteServing {
  const serving = serveView(place, { name: `.${extension}`, type: `${mediaType}; charset=utf-8`, render });
  const isPublic = isPlaylist && place.members.some(({ upstream }) => upstream.config.playlist.public);
  if (!isPublic) return serving;
  return {
    ...(place.isSite ? { admitsAnonymous: true } : { scopes: [] }),
    async handle(request, services) {
      try {
        return await serving.handle(request, services);
      } catch (thrown) {
        const { code } = toProblem(thrown);
        // This route is public, and the original message would reveal the store's location.
        throw code.startsWith('store-')
          ? new Problem(code, 'The playlist cannot be read just now. The log has the cause.')
          : thrown;
      }
    },
  };
}

/** Creates the handlers that read and watch a view. Requests for the same revision of its ledgers share one body. */
export function serveView(place: LedgerPlace, view: View): RouteServing {
  const { type, render } = view;
  let last: { version: string; body: WeakRef<Buffer> } | undefined;
  const nameOf = (request: ApiRequest): unknown[] => [
    place.path,
    view.name,
    entryKeyOf(request),
    view === HISTORY_VIEW && readFlag(request.query, 'grouped'),
  ];

  async function prepare(request: ApiRequest, ledgers: Ledgers): Promise<Read> {
    const selection = selectToRead(place, ledgers, request);
    const version = JSON.stringify([...nameOf(request), await versionOf(selection, view)]);
    async function load(): Promise<Buffer> {
      const cached = last?.version === version && last.body.deref();
      const made =
        cached ||
        (await withReservation(
          (memory) => render({ ...selection, memory }, request),
          createViewReservation(),
        ));
      const body = typeof made === 'string' ? Buffer.from(made) : made;
      last = { version, body: new WeakRef(body) };
      return body;
    }
    return { key: `ledger ${version}`, cacheMs: 0, load };
  }

  const watch: Endpoint['watch'] = (request, { ledgers }) => {
    // Callers with the same scopes see the same upstreams, also after a reload has added one.
    const key = `ledger ${JSON.stringify([...nameOf(request), request.caller?.scopes])}`;
    const load: Read['load'] = async (isAbandoned) => (await prepare(request, ledgers)).load(isAbandoned);
    return { read: { key, cacheMs: 0, load }, everyMs: WATCH_MS };
  };

  return {
    watch: type === JSON_TYPE ? watch : undefined,
    handle: async (request, { ledgers }) =>
      respondWithRead(place.upstream, await prepare(request, ledgers), request, 200, type),
  };
}
