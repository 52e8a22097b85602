import { type Json, type JsonObject, mapValues } from '../support/json.js';
import { type Change, storedToPlain } from './fields.js';
import type { HistoryEvent } from './history.js';
import type { Selection } from './ledger.js';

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

/** Newest first. */
export async function listGroups({ ledgers, isSite }: Selection): Promise<ShownGroup[]> {
  const groups: ShownGroup[] = [];
  for (const ledger of ledgers) {
    const upstream = isSite ? ledger.upstream : undefined;
    for (const { events, count } of await ledger.history())
      groups.push({ events: events.map((event) => showEvent(event, upstream)), count });
  }
  return ledgers.length > 1 ? groups.sort((a, b) => newestFirst(a.events[0]!, b.events[0]!)) : groups;
}

/** One event for each entry, newest first. */
export async function listEvents(selection: Selection): Promise<ShownEvent[]> {
  const events = (await listGroups(selection)).flatMap((group) => group.events);
  return selection.ledgers.length > 1 ? events.sort(newestFirst) : events;
}

/** A group looks like its newest event, with `count` and `keys`. Changes belong to one entry, so it has none of its own. */
export function groupToJson({ events, count }: ShownGroup): object {
  const newest = events[0]!;
  return { ...newest, changes: count === 1 ? newest.changes : [], count, keys: events.map(({ key }) => key) };
}

function showEvent({ at, by, key, ...rest }: HistoryEvent, upstream: string | undefined): ShownEvent {
  return { at: new Date(at).toISOString(), by, upstream, key: mapValues(key, storedToPlain), ...rest };
}

function newestFirst(a: ShownEvent, b: ShownEvent): number {
  return a.at === b.at ? 0 : a.at < b.at ? 1 : -1;
}
