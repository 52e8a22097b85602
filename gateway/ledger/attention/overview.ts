import { compareEntries, type LedgerContents, type ListedEntry, type LedgerSelection } from '../ledger.js';
import { listTogether } from '../list-together.js';
import { describeIdentity } from '../stored/adopt.js';
import { type AttentionItem, findAttention, type LedgerState } from './attention.js';
import { confirmedAt } from './outages.js';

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
  const states = ledgers.map((ledger, index): LedgerState => ({
    upstream: ledger.upstream,
    spec: ledger.spec,
    ...contents.get(ledger)!,
    status: statuses[index]!,
    identityNotice: notices[index],
  }));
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

/** Merges the sorted entry lists of several ledgers into one list in the same order. */
export function mergeLists(lists: (readonly ListedEntry[])[]): readonly ListedEntry[] {
  return lists.length === 1 ? lists[0]! : lists.flat().sort(compareEntries);
}
