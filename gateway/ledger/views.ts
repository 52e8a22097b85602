import { type Json, type JsonObject, mapValues, setMember } from '../support/json.js';
import { describeUnclaimed } from './stored/adopt.js';
import type { Selection } from './calls/apply.js';
import type { Placed } from './bind-rows.js';
import { type Change, findChanges, givenFields, storedToPlain } from './fields.js';
import { channelsToPlaylist } from './files/playlist.js';
import { inOrder, type Listed } from './ledger.js';
import { listTogether } from './list-together.js';
import { joinChunks, listToChunks } from './long-json.js';
import type { Report } from './plan.js';
import { wantedOf } from './rules.js';

// A ledger, or a site's, in the forms that the routes and the commands give.

export async function listEntries({ ledgers }: Selection): Promise<Listed[]> {
  const entries = [...(await listTogether(ledgers)).values()].flat();
  return ledgers.length > 1 ? entries.sort(inOrder) : entries;
}

export async function listNotices({ ledgers }: Selection): Promise<string[]> {
  return (await Promise.all(ledgers.map(describeUnclaimed))).filter((notice) => notice !== undefined);
}

/** The flat form that callers see. A field of the ledger's own wins over a member of the same name. */
export function entryToJson({ upstream, spec }: Placed, entry: Report['entry'], isSite: boolean): JsonObject {
  const { id, fields, labels, wanted, state, createdAt, checkedAt, problem } = entry;
  const json: JsonObject = isSite ? { upstream } : {};
  if (spec.idName !== undefined && id !== undefined) setMember(json, spec.idName, id);
  for (const [name, value] of Object.entries({ ...labels, ...fields }))
    setMember(json, name, storedToPlain(value));
  if (state) Object.assign(json, { state, createdAt: isoTime(createdAt!), checkedAt: isoTime(checkedAt!) });
  if (wanted)
    json.wanted ??= Object.fromEntries(findChanges(spec, entry, wanted).map(({ field, to }) => [field, to]));
  if (problem) json.problem = problem;
  return json;
}

export function entriesToJson(entries: Listed[], isSite: boolean, notices: string[]): Buffer {
  const warnings = notices.length > 0 ? notices.map((detail) => ({ detail })) : undefined;
  return joinChunks(
    { entries: listToChunks(entries, (entry) => entryToJson(entry, entry, isSite)) },
    { warnings },
  );
}

/** What is wanted, so that applying it changes nothing. */
export async function toCsv(selection: Selection): Promise<string | Buffer> {
  const { rowsToCsv } = await import('./files/write-csv.js');
  const rows = (await listEntries(selection)).map((entry) => {
    const wanted = wantedOf(entry);
    return { upstream: entry.upstream, values: { ...wanted.labels, ...givenFields(wanted) } };
  });
  return rowsToCsv(
    selection.ledgers.map(({ spec }) => spec),
    rows,
    selection.isSite,
  );
}

/** What was sent and may be running, so that a name is never over another picture. */
export async function toPlaylist(selection: Selection): Promise<string | Buffer> {
  const settings = new Map(selection.ledgers.map(({ upstream, config }) => [upstream, config.playlist]));
  const channels = (await listEntries(selection)).flatMap(
    ({ state, spec: { playlist }, upstream, fields, labels }) =>
      state === 'failed' || !playlist ? [] : { playlist, settings: settings.get(upstream)!, fields, labels },
  );
  return channelsToPlaylist(channels);
}

export interface ShownEvent {
  at: string;
  by: string;
  upstream: string | undefined;
  action: string;
  key: JsonObject;
  changes: Change[];
  detail?: Json | undefined;
}

/** Newest first. */
export async function listEvents({ ledgers, isSite }: Selection): Promise<ShownEvent[]> {
  const events = await Promise.all(
    ledgers.map(async (ledger) => (await ledger.history()).map((event) => ({ event, ledger }))),
  );
  const all = ledgers.length > 1 ? events.flat().sort((a, b) => b.event.at - a.event.at) : events.flat();
  return all.map(({ event: { at, by, key, ...rest }, ledger }) => ({
    at: isoTime(at),
    by,
    upstream: isSite ? ledger.upstream : undefined,
    key: mapValues(key, storedToPlain),
    ...rest,
  }));
}

function isoTime(ms: number): string {
  return new Date(ms).toISOString();
}
