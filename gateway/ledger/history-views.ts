import { HEAP_WEIGHT, memoryBudget, type Reservation } from '../memory/budget.js';
import { MAX_GROUPS, MAX_REPEATS } from '../store/history.js';
import { type Json, type JsonObject, mapValues } from '../support/json.js';
import { type Change, storedToPlain } from './fields.js';
import type { HistoryEvent } from './history.js';
import type { Ledger, Selection } from './ledger.js';

// The history of a ledger, or of a site's, in the forms that the route and the command give.

export interface ShownEvent {
  at: string;
  by: string;
  upstream: string | undefined;
  action: string;
  key: JsonObject;
  changes: Change[];
  detail?: Json | undefined;
}

/** Consecutive events with the same action, author and cause. */
export interface ShownGroup {
  /** Newest first. In an old and large group, there may be fewer than `count`. */
  events: ShownEvent[];
  count: number;
}

// What an event counts as while its history is being read. Only short events are stored as repeats.
const GROUP_BYTES = 12 * 1024;
const REPEAT_BYTES = 3 * 1024;
// What an item of the answer takes on the heap, beside its JSON.
const ITEM_BYTES = 150;

/** Newest first. */
export async function listGroups({ ledgers, isSite }: Selection): Promise<ShownGroup[]> {
  const groups: ShownGroup[] = [];
  for (const ledger of ledgers) groups.push(...(await readGroups(ledger, isSite)));
  return ledgers.length > 1 ? groups.sort((a, b) => newestFirst(a.events[0]!, b.events[0]!)) : groups;
}

/** One event for each entry, newest first. */
export async function listEvents(selection: Selection): Promise<ShownEvent[]> {
  const events = (await listGroups(selection)).flatMap((group) => group.events);
  return selection.ledgers.length > 1 ? events.sort(newestFirst) : events;
}

/** The answer of the route. Only one ledger's events are on the heap at a time, and the others' wait as JSON. */
export async function historyToJson(
  { ledgers, isSite, memory }: Selection,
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

/** Reserves for the longest of the histories, and returns how much that is. */
async function reserveForReading(ledgers: Ledger[], memory: Reservation): Promise<number> {
  const sizes = (await Promise.all(ledgers.map((ledger) => ledger.head()))).map(
    ({ events, repeats }) =>
      Math.min(events, MAX_GROUPS) * GROUP_BYTES + Math.min(repeats, MAX_REPEATS) * REPEAT_BYTES,
  );
  const bytes = Math.min(Math.max(0, ...sizes), memoryBudget.exclusiveBytes());
  await memory.reserve(bytes);
  return bytes;
}

async function readGroups(ledger: Ledger, isSite: boolean): Promise<ShownGroup[]> {
  const upstream = isSite ? ledger.upstream : undefined;
  return (await ledger.history()).map(({ events, count }) => ({
    events: events.map((event) => showEvent(event, upstream)),
    count,
  }));
}

/** A group looks like its newest event, with `count` and `keys`. Changes belong to one entry, so it has none of its own. */
function groupToJson({ events, count }: ShownGroup): ShownEvent & { count: number; keys: JsonObject[] } {
  const newest = events[0]!;
  return { ...newest, changes: count === 1 ? newest.changes : [], count, keys: events.map(({ key }) => key) };
}

function showEvent({ at, by, key, ...rest }: HistoryEvent, upstream: string | undefined): ShownEvent {
  return { at: new Date(at).toISOString(), by, upstream, key: mapValues(key, storedToPlain), ...rest };
}

function newestFirst(a: { at: string }, b: { at: string }): number {
  return a.at === b.at ? 0 : a.at < b.at ? 1 : -1;
}
