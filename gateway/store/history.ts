// A ledger's history is two ring buffers. The first holds the opening event of each group, and the second holds the
// other events of all groups, which are called repeats. So a group of any size takes one place in the first ring, and
// adding to it rewrites nothing. Redis does the same in its scripts (redis/ledgers.ts).

/** How many groups of events a ledger's history retains. */
export const MAX_GROUPS = 1000;
/** How many events a history retains besides the first of each group. All groups share this limit. */
export const MAX_REPEATS = 10_000;

/** An event to store. It joins the previous event's group if both name the same one. */
export type LoggedEvent<Value> = [event: Value, group?: string | null | undefined];

/** Consecutive history events with the same action, author and cause. */
export interface EventGroup<Value> {
  /** Newest first. The opening event is always there, but old repeats may have been overwritten. */
  events: Value[];
  /** How many events the group ever had. */
  count: number;
}

/** How many groups and repeats a history has ever had, and the name of the group that is still open. */
export interface HistoryPosition {
  /** The number of groups that were ever opened, and not of all events. */
  events: number;
  repeats: number;
  group?: string | null | undefined;
}

/** An opening event is stored with the number of repeats before it. Before format 3 it was stored alone. */
export type HistorySlot<Value> = Value | [event: Value, repeatsBefore: number];

const groupSlot = (index: number): string => `event:${index % MAX_GROUPS}`;
const repeatSlot = (index: number): string => `repeat:${index % MAX_REPEATS}`;
/** Whether a slot name belongs to the ring of repeats, and not to the ring of groups. */
export const isRepeatSlot = (slot: string): boolean => slot.startsWith('repeat:');

/** Writes the events through `put`, and returns the position after them. */
export function appendEvents<Value>(
  position: HistoryPosition,
  logged: LoggedEvent<Value>[],
  put: (slot: string, value: HistorySlot<Value>) => void,
): HistoryPosition {
  let { events, repeats, group } = position;
  for (const [event, ownGroup] of logged) {
    if (ownGroup && ownGroup === group) put(repeatSlot(repeats++), event);
    else put(groupSlot(events++), [event, repeats]);
    group = ownGroup;
  }
  return { events, repeats, group };
}

/** Reads the groups that are still stored, newest first. `get` returns undefined for a repeat that was dropped. */
export function readGroups<Value>(
  { events, repeats }: HistoryPosition,
  get: (slot: string) => HistorySlot<Value> | undefined,
): EventGroup<Value>[] {
  const groups: EventGroup<Value>[] = [];
  let end = repeats;
  for (let index = events - 1; index >= Math.max(0, events - MAX_GROUPS); index--) {
    const slot = get(groupSlot(index));
    const [opening, start] = (Array.isArray(slot) ? slot : [slot, 0]) as [Value, number];
    const kept: Value[] = [];
    for (let repeat = end - 1; repeat >= Math.max(start, repeats - MAX_REPEATS); repeat--) {
      const event = get(repeatSlot(repeat));
      if (event !== undefined) kept.push(event as Value);
    }
    groups.push({ events: [...kept, opening], count: end - start + 1 });
    end = start;
  }
  return groups;
}
