import { type JsonObject, mapValues, setMember } from '../support/json.js';
import type { AttentionItem } from './attention/attention.js';
import { mergeLists, type Overview } from './attention/overview.js';
import type { LedgerRef } from './bind-rows.js';
import { findChanges, givenFields, keyFields, storedToPlain } from './fields.js';
import { channelsToPlaylist } from './files/playlist.js';
import type { ListedEntry, LedgerSelection } from './ledger.js';
import { listTogether } from './list-together.js';
import { joinChunks, listToChunks } from './long-json.js';
import type { EntryReport } from './planning/plan.js';
import { wantedOf } from './rules.js';
import { describeIdentity } from './stored/adopt.js';

// Renders the entries of one or more ledgers as JSON, CSV or a playlist, for the routes and the commands.

/** Reads the entries of the selected ledgers, in the order of the listing. */
export async function listEntries({ ledgers, memory }: LedgerSelection): Promise<readonly ListedEntry[]> {
  return mergeLists([...(await listTogether(ledgers, memory)).values()].map(({ entries }) => entries));
}

/** Returns a message for each selected ledger whose owner the config and the store disagree about. */
export async function listNotices({ ledgers, maySee }: LedgerSelection): Promise<string[]> {
  const notices = await Promise.all(ledgers.map((ledger) => describeIdentity(ledger, maySee)));
  return notices.filter((notice) => notice !== undefined);
}

/**
 * Converts an entry to the flat object that callers see, with its id, labels, fields and state side by side. If the
 * ledger has a field or label called `upstream` or `wanted`, that wins over the built-in member.
 */
export function entryToJson(
  { upstream, spec }: LedgerRef,
  entry: EntryReport['entry'],
  isSite: boolean,
): JsonObject {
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

/** Converts an entry like `entryToJson`. One on the list to stop also says who removed it, and when. */
export function listedToJson(entry: ListedEntry, isSite: boolean): JsonObject {
  const json = entryToJson(entry, entry, isSite);
  if (!entry.removed) return json;
  json.removedAt ??= isoTime(entry.removed.at);
  json.removedBy ??= entry.removed.by;
  return json;
}

function attentionToJson({ kind, upstream, entries, detail }: AttentionItem): JsonObject {
  const keys = entries.map(({ spec, fields }) => mapValues(keyFields(spec, fields), storedToPlain));
  return { kind, upstream, keys, detail };
}

/** Serializes an overview as the JSON body of the listing's response. */
export function overviewToJson(
  { entries, toStop, attention, confirmedAt }: Overview,
  isSite: boolean,
): Buffer {
  const toJson = (entry: ListedEntry): JsonObject => listedToJson(entry, isSite);
  const warnings = attention.filter(({ kind }) => kind === 'identity').map(({ detail }) => ({ detail }));
  return joinChunks(
    {
      entries: listToChunks(entries, toJson),
      toStop: listToChunks(toStop, toJson),
      attention: listToChunks(attention, attentionToJson),
    },
    {
      confirmedAt: confirmedAt && isoTime(confirmedAt),
      warnings: warnings.length > 0 ? warnings : undefined,
    },
  );
}

/** Exports the selected ledgers as CSV. It has the desired values, so that applying the file changes nothing. */
export async function toCsv(selection: LedgerSelection): Promise<string | Buffer> {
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

/**
 * Exports the entries that may be running as an M3U playlist. It uses the values that were sent, not those of a waiting
 * change, so that a channel's name always matches the stream that is playing.
 */
export async function toPlaylist(selection: LedgerSelection): Promise<string | Buffer> {
  const settings = new Map(selection.ledgers.map(({ upstream, config }) => [upstream, config.playlist]));
  const channels = (await listEntries(selection)).flatMap(
    ({ state, spec: { playlist }, upstream, fields, labels }) =>
      state === 'failed' || !playlist ? [] : { playlist, settings: settings.get(upstream)!, fields, labels },
  );
  return channelsToPlaylist(channels);
}

function isoTime(ms: number): string {
  return new Date(ms).toISOString();
}
