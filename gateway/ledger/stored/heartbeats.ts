import type { LedgerStore, LedgerTables } from '../../store/store.js';
import { confirmedAt } from '../attention/outages.js';
import type { Entry } from '../record.js';
import { parseStored } from './read-record.js';

// Running gateways record heartbeats for the ledgers that they monitor. These are stored as notes (metadata records) of
// a separate ledger, because changing the monitored ledger's revision would invalidate its cached listing.

const HEARTBEATS = 'heartbeats';

/** After this long without a heartbeat, a gateway counts as gone, and its ledger as unwatched. */
const HEARTBEAT_TIMEOUT_MS = 120_000;

/** The heartbeats of the gateways that monitor one ledger. Times are in milliseconds since 1970. */
export interface Heartbeats {
  /** When any gateway last watched the ledger. */
  lastAt?: number;
  /** The last heartbeat of each gateway that has not signed off. */
  watchers: Record<string, number>;
}

/**
 * Whether a time is within the heartbeat timeout of `now`. A time far in the future is not recent either: it means that
 * the clock was set back, so the length of the gap is unknown.
 */
export const isRecent = (at: number | undefined, now: number): boolean =>
  at !== undefined && Math.abs(now - at) <= HEARTBEAT_TIMEOUT_MS;

/**
 * Returns the time since which nobody has watched these entries. Returns undefined if a gateway did so a moment ago, or
 * if every created entry was confirmed a moment ago, as by a command, since those are as certain as monitored ones.
 */
export function findGapStart(
  entries: readonly Entry[],
  lastWatchedAt: number | undefined,
  now: number,
): number | undefined {
  if (isRecent(lastWatchedAt, now)) return undefined;
  const times = entries.filter(({ state }) => state === 'created').map(confirmedAt);
  if (times.every((at) => isRecent(at, now))) return undefined;
  const oldest = times.reduce((a, b) => Math.min(a, b));
  return Math.min(now, Math.max(lastWatchedAt ?? oldest, oldest));
}

function read({ notes }: LedgerTables, ledgerId: string): Heartbeats {
  return parseStored(notes.get(ledgerId) ?? { watchers: {} });
}

/** Reads when gateways last reported that they were watching this ledger. */
export function readHeartbeats(store: LedgerStore, ledgerId: string): Promise<Heartbeats> {
  return store.update(HEARTBEATS, 0, (tables) => read(tables, ledgerId));
}

/** Records that a gateway is watching a ledger or, with `isWatching` false, that it has stopped. */
export function writeHeartbeat(
  store: LedgerStore,
  ledgerId: string,
  watcher: string,
  isWatching: boolean,
): Promise<void> {
  return store.update(HEARTBEATS, 0, (tables) => {
    const now = Date.now();
    const { lastAt, watchers } = read(tables, ledgerId);
    const others = Object.entries(watchers).filter(([other, at]) => other !== watcher && isRecent(at, now));
    // Signing off must not hide a gap that nobody has recorded yet, as after the machine was suspended.
    const isGap = !isWatching && !isRecent(lastAt, now);
    const all = isWatching ? [...others, [watcher, now] as const] : others;
    tables.notes.set(ledgerId, { lastAt: isGap ? lastAt : now, watchers: Object.fromEntries(all) });
  });
}

/** Whether a running gateway is using the ledger. One that was killed counts until its heartbeat is too old. */
export async function isWatched(store: LedgerStore, ledgerId: string): Promise<boolean> {
  const { watchers } = await readHeartbeats(store, ledgerId);
  return Object.values(watchers).some((at) => isRecent(at, Date.now()));
}
