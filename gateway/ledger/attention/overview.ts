import {
  compareEntries,
  type Ledger,
  type LedgerContents,
  type ListedEntry,
  type LedgerSelection,
} from '../ledger.js';
import { listTogether } from '../list-together.js';
import { describeIdentity } from '../stored/adopt.js';
import { findGapStart, readHeartbeats } from '../stored/heartbeats.js';
import { type AttentionItem, findAttention, type LedgerState } from './attention.js';
import { afterGap, confirmedAt, type UpstreamStatus } from './outages.js';

/** The entries of one or more ledgers, together with the issues that need an operator's attention. */
export interface Overview extends LedgerContents {
  attention: AttentionItem[];
  /** The oldest confirmation time among the created entries. It is undefined if there are none. */
  confirmedAt: number | undefined;
}

/** Reads the selected ledgers from the store, and finds what needs attention in them. It calls no upstream. */
export async function readOverview({ ledgers, site, maySee, memory }: LedgerSelection): Promise<Overview> {
  const others = site.filter(({ upstream }) => !ledgers.some((ledger) => ledger.upstream === upstream));
  // The statuses are read before the entries. An outage that begins in between is then missed until the next read,
  // whereas the opposite order could report entries as unconfirmed that have just been confirmed.
  const statuses = await Promise.all(ledgers.map((ledger) => ledger.status()));
  const notices = await Promise.all(ledgers.map((ledger) => describeIdentity(ledger, maySee)));
  const contents = await listTogether(ledgers, memory, { optional: others });
  const states = await Promise.all(
    ledgers.map(async (ledger, index): Promise<LedgerState> => ({
      upstream: ledger.upstream,
      spec: ledger.spec,
      ...contents.get(ledger)!,
      status: await withUnrecordedGap(ledger, statuses[index]!, contents.get(ledger)!),
      identityNotice: notices[index],
    })),
  );
  const entries = mergeLists(states.map((state) => state.entries));
  const times = entries.filter(({ state }) => state === 'created').map(confirmedAt);
  return {
    entries,
    toStop: mergeLists(states.map((state) => state.toStop)),
    attention: findAttention(
      states,
      others.map((ledger) => contents.get(ledger)!),
    ),
    confirmedAt: times.length > 0 ? times.reduce((a, b) => Math.min(a, b)) : undefined,
  };
}

/**
 * Adds the outage that a gateway would record if it started now. Without it, a command would find nothing wrong for as
 * long as the gateway is down. The outage ends for a command once every entry has been confirmed since, so that a site
 * can also be run with commands alone.
 */
async function withUnrecordedGap(
  ledger: Ledger,
  status: UpstreamStatus,
  { entries }: LedgerContents,
): Promise<UpstreamStatus> {
  if (!ledger.isReadOnly) return status;
  const { lastAt } = await readHeartbeats(ledger.store, await ledger.id());
  if (lastAt === undefined) return status;
  const now = Date.now();
  const from = findGapStart(entries, lastAt, now);
  return from !== undefined && from <= lastAt ? afterGap(status, from, now) : status;
}

/** Merges the sorted entry lists of several ledgers into one list in the same order. */
export function mergeLists(lists: (readonly ListedEntry[])[]): readonly ListedEntry[] {
  return lists.length === 1 ? lists[0]! : lists.flat().sort(compareEntries);
}
