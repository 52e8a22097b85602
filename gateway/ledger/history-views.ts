import { HEAP_WEIGHT, memoryBudget, type Reservation } from '../memory/budget.js';
import { MAX_GROUPS, MAX_REPEATS } from '../store/history.js';
import { type Json, type JsonObject, mapValues } from '../support/json.js';
import { type Change, storedToPlain } from './fields.js';
import type { HistoryEvent } from './history.js';
import type { Ledger, LedgerSelection } from './ledger.js';

// Renders the history of one or more ledgers, for the history route and the `history` command.

/** A history event as callers see it, with an ISO time and plain JSON values. `upstream` is set only for a site. */
export interface HistoryEventView {
  at: string;
  by: string;
  upstream: string | undefined;
  action: string;
  key: JsonObject;
  changes: Change[];
  detail?: Json | undefined;
}

/** Consecutive events with the same action, author and cause. */
export interface HistoryGroupView {
  /** Newest first. There may be fewer than `count`, because the store drops the oldest events of large groups. */
  events: HistoryEventView[];
  count: number;
}

// The memory to reserve while a history is read: for each group, and for each further event (a repeat) in a group. Only
// short events are stored as repeats.
const GROUP_BYTES = 12 * 1024;
const REPEAT_BYTES = 3 * 1024;
// The heap that an item of the response takes in addition to its JSON.
const ITEM_BYTES = 150;

/** Reads the history of the selected ledgers as groups of similar events, newest first. */
export async function listGroups({ ledgers, isSite }: LedgerSelection): Promise<HistoryGroupView[]> {
  const groups: HistoryGroupView[] = [];
  for (const ledger of ledgers) groups.push(...(await readGroups(ledger, isSite)));
  return ledgers.length > 1 ? groups.sort((a, b) => newestFirst(a.events[0]!, b.events[0]!)) : groups;
}

/** Reads the history of the selected ledgers as single events, newest first. */
export async function listEvents(selection: LedgerSelection): Promise<HistoryEventView[]> {
  const events = (await listGroups(selection)).flatMap((group) => group.events);
  return selection.ledgers.length > 1 ? events.sort(newestFirst) : events;
}

/**
 * Serializes the history as the JSON body of the route's response. Only one ledger's events are on the heap at a time,
 * while those already read wait in buffers.
 */
export async function historyToJson(
  { ledgers, isSite, memory }: LedgerSelection,
  isGrouped: boolean,
): Promise<Buffer> {
  const readingBytes = await reserveForReading(ledgers, memory);
  const items: { at: string; json: Buffer }[] = [];
  let length = 0;
  for (const ledger of ledgers) {
    const groups = await readGroups(ledger, isSite);
    let bytes = 0;
    for (const item of isGrouped ? groups.map(groupToJson) : groups.flatMap(({ events }) => events)) {
      const json = Buffer.from(`,${JSON.stringify(item)}`);
      items.push({ at: item.at, json });
      length += json.length;
      bytes += json.length + HEAP_WEIGHT * ITEM_BYTES;
    }
    if (ledger === ledgers.at(-1)) memory.release(readingBytes);
    await memory.reserve(bytes);
  }
  await memory.reserve(length);
  if (ledgers.length > 1) items.sort(newestFirst);
  const events = items.map(({ json }, index) => (index === 0 ? json.subarray(1) : json));
  return Buffer.concat([Buffer.from('{"events":['), ...events, Buffer.from(']}')]);
}

/** Reserves enough memory to read the longest of the histories, and returns the number of bytes. */
async function reserveForReading(ledgers: Ledger[], memory: Reservation): Promise<number> {
  const sizes = (await Promise.all(ledgers.map((ledger) => ledger.head()))).map(
    ({ events, repeats }) =>
      Math.min(events, MAX_GROUPS) * GROUP_BYTES + Math.min(repeats, MAX_REPEATS) * REPEAT_BYTES,
  );
  const bytes = Math.min(Math.max(0, ...sizes), memoryBudget.exclusiveBytes());
  await memory.reserve(bytes);
  return bytes;
}

async function readGroups(ledger: Ledger, isSite: boolean): Promise<HistoryGroupView[]> {
  const upstream = isSite ? ledger.upstream : undefined;
  return (await ledger.history()).map(({ events, count }) => ({
    events: events.map((event) => toEventView(event, upstream)),
    count,
  }));
}

/** Represents a group by its newest event, with `count` and `keys`. `changes` is empty if it has several events. */
function groupToJson({
  events,
  count,
}: HistoryGroupView): HistoryEventView & { count: number; keys: JsonObject[] } {
  const newest = events[0]!;
  return { ...newest, changes: count === 1 ? newest.changes : [], count, keys: events.map(({ key }) => key) };
}

function toEventView({ at, by, key, ...rest }: HistoryEvent, upstream: string | undefined): HistoryEventView {
  return { at: new Date(at).toISOString(), by, upstream, key: mapValues(key, storedToPlain), ...rest };
}

function newestFirst(a: { at: string }, b: { at: string }): number {
  if (a.at === b.at) return 0;
  return a.at < b.at ? 1 : -1;
}
