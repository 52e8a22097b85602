import { inOrder, type LedgerContents, type Listed, type Selection } from '../ledger.js';
import { listTogether } from '../list-together.js';
import { describeIdentity } from '../stored/adopt.js';
import { type AttentionItem, findAttention, type LedgerState } from './attention.js';
import { confirmedAt } from './outages.js';

/** A ledger, or a site's, with what needs attention. */
export interface Overview extends LedgerContents {
  attention: AttentionItem[];
  /** When the entry that has gone longest without it was last confirmed. */
  confirmedAt: number | undefined;
}

/** Reads all that `findAttention` needs from the store, and calls no upstream. */
export async function readOverview({ ledgers, site, maySee, memory }: Selection): Promise<Overview> {
  const others = site.filter(({ upstream }) => !ledgers.some((ledger) => ledger.upstream === upstream));
  // Read in this order, an outage that begins meanwhile is missed until the next read, and none is made up.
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

/** Joins the ordered lists of several ledgers into one. */
export function mergeLists(lists: (readonly Listed[])[]): readonly Listed[] {
  return lists.length === 1 ? lists[0]! : lists.flat().sort(inOrder);
}
