import type { LedgerRef } from '../bind-rows.js';
import type { LedgerContents, ListedEntry } from '../ledger.js';
import {
  formatCount,
  formatEntryInSentence,
  formatNameList,
  formatUtcTime,
  formatTimeSpan,
  oneLine,
} from '../names.js';
import { hasFailed } from '../rules.js';
import { expectsConflict, suggestRule } from './fault-advice.js';
import { isUnconfirmed, isUnreachable, type Outage, type UpstreamStatus } from './outages.js';
import { findDestinationDuplicates, findDistinctDuplicates, formatSharedValues } from './repeats.js';

// This file alone decides what is wrong with a ledger and needs an operator's attention. The listing, the page, the
// `list` command and the metrics only display the result.

/**
 * The kinds of issue that need an operator's attention, in the order in which they are listed. An earlier kind often
 * has to be resolved before a later one can be.
 */
export const ATTENTION_KINDS = [
  'identity',
  'unreachable',
  'unconfirmed',
  'unrecognised-fault',
  'failed',
  'unknown',
  'occupied',
  'waiting',
  'to-stop',
  'duplicate',
] as const;

type AttentionKind = (typeof ATTENTION_KINDS)[number];

/** One issue that an operator has to resolve on one upstream. */
export interface AttentionItem {
  kind: AttentionKind;
  upstream: string;
  /** The entries that it concerns. It is empty if it concerns the upstream as a whole. */
  entries: readonly ListedEntry[];
  /** What is wrong, and what to do next. */
  detail: string;
}

/** Everything that is stored about one ledger. */
export interface LedgerState extends LedgerRef, LedgerContents {
  status: UpstreamStatus;
  /** Explains how the config and the store disagree about which upstream owns this ledger, if they do. */
  identityNotice: string | undefined;
}

/**
 * Lists the issues in `ledgers` that an operator has to resolve, ordered by kind. `others` are the same ledger on the
 * remaining upstreams. They are only searched for duplicates of the entries in `ledgers`.
 */
export function findAttention(ledgers: LedgerState[], others: LedgerContents[] = []): AttentionItem[] {
  const upstreams = new Set(ledgers.map(({ upstream }) => upstream));
  const duplicates = findDuplicates([...ledgers, ...others]).filter(({ upstream }) =>
    upstreams.has(upstream),
  );
  return [...ledgers.flatMap(findInLedger), ...duplicates].sort(
    (a, b) => ATTENTION_KINDS.indexOf(a.kind) - ATTENTION_KINDS.indexOf(b.kind),
  );
}

function findInLedger({
  upstream,
  spec,
  entries,
  toStop,
  status,
  identityNotice,
}: LedgerState): AttentionItem[] {
  const items: AttentionItem[] = [];
  // The entries of a ledger with a playlist are streams. For any other ledger, messages use the generic word.
  const pluralNoun = spec.playlist ? 'streams' : 'entries';
  const upstreamAtStart = upstream === 'default' ? 'The upstream' : upstream;
  const upstreamName = upstream === 'default' ? 'the upstream' : upstream;

  function report(
    kind: AttentionKind,
    found: readonly ListedEntry[],
    describe: (names: string) => string,
  ): void {
    if (found.length > 0)
      items.push({
        kind,
        upstream,
        entries: found,
        detail: describe(formatNameList(found, formatEntryInSentence)),
      });
  }
  const ofKind = (kind: AttentionKind): ListedEntry[] =>
    entries.filter((entry) => unresolvedKindOf(entry) === kind);

  if (identityNotice) items.push({ kind: 'identity', upstream, entries: [], detail: identityNotice });
  if (isUnreachable(status)) {
    const { from, problem } = status.lastOutage!;
    const detail = `${upstreamAtStart} has been unreachable since ${formatUtcTime(from)}. Check its power, its network and its login. The cause: ${problem!.detail}`;
    items.push({ kind: 'unreachable', upstream, entries: [], detail });
  }
  report(
    'unconfirmed',
    entries.filter((entry) => isUnconfirmed(entry, status)),
    () =>
      `${upstreamAtStart} ${describeOutage(status.lastOutage!)}, so its ${pluralNoun} may have stopped. Run a restore${isUnreachable(status) ? ' when it is back' : ''}.`,
  );

  const resent = entries.filter(expectsConflict);
  const rule = resent.every(hasFailed) && suggestRule(upstream, resent);
  if (rule) report('unrecognised-fault', resent, () => rule);

  const failed = ofKind('failed');
  report('failed', failed, (names) => {
    const cause = oneLine(failed[0]!.problem?.detail) || 'It has not been sent yet.';
    return `The last call failed for ${names}. Fix the cause and run a restore, or forget what is no longer wanted. The ${failed.length > 1 ? 'first ' : ''}cause: ${cause}`;
  });
  report(
    'unknown',
    ofKind('unknown'),
    (names) =>
      `The gateway does not know what ${upstreamName} runs for ${names}, because a reply was lost or an id was used again. Run a restore. If that does not settle it, stop these ${pluralNoun} on ${upstreamName} first.`,
  );
  report(
    'occupied',
    ofKind('occupied'),
    (names) =>
      `${upstreamAtStart} already had something in the place of ${names}. If you know that these very ${pluralNoun} are running, apply them with --assume-running (assumeRunning=true). Otherwise stop what is there, and run a restore.`,
  );
  report(
    'waiting',
    entries.filter(({ wanted }) => wanted),
    (names) =>
      `A change is waiting for ${names}. Stop the old ${pluralNoun} on ${upstreamName}, and run a restore.`,
  );
  report(
    'to-stop',
    toStop,
    (names) =>
      `${formatCount(toStop.length, 'removed entry', 'removed entries')} may still be running: ${names}. Stop each on ${upstreamName}, and then tick it off on the page or with \`nmm-gateway forget --stopped\`.`,
  );
  return items;
}

/** Returns the kind of attention that an entry needs because of how its own calls ended, if any. */
function unresolvedKindOf(entry: ListedEntry): AttentionKind | undefined {
  if (hasFailed(entry)) return entry.problem?.outcome === 'unknown' ? 'unknown' : 'failed';
  if (entry.state !== 'created') return entry.state;
  // Doubt is not reported while a change is waiting, because the old values have to be stopped anyway.
  return entry.doubt && !entry.wanted ? 'unknown' : undefined;
}

function describeOutage({ cause, from, to }: Outage): string {
  if (cause === 'new-address') return `has had another address since ${formatUtcTime(from)}`;
  if (to === undefined) return `became unreachable at ${formatUtcTime(from)}`;
  return `was ${cause === 'unwatched' ? 'not watched by any gateway' : 'unreachable'} ${formatTimeSpan(from, to)}`;
}

/** Returns one item for each upstream that has duplicates. It describes the first, and lists the entries of all. */
function findDuplicates(site: LedgerContents[]): AttentionItem[] {
  const entries = site.flatMap((ledger) => ledger.entries);
  const wanted = entries.map((entry) => (entry.wanted ? { ...entry, ...entry.wanted } : entry));
  // What was removed from one upstream may still be sending to a destination that another has taken over.
  const sending = (site.length > 1 ? [...entries, ...site.flatMap(({ toStop }) => toStop)] : []).filter(
    ({ state }) => state !== 'failed',
  );
  const repeats = [
    ...findDestinationDuplicates(sending).filter(({ items }) =>
      items.some(({ upstream }) => upstream !== items[0]!.upstream),
    ),
    ...findDistinctDuplicates(wanted),
  ];
  const name = (entry: ListedEntry): string =>
    `${formatEntryInSentence(entry)}${site.length > 1 ? ` on ${entry.upstream}` : ''}${noteOn(entry)}`;

  const upstreams = new Set(repeats.flatMap(({ items }) => items.map(({ upstream }) => upstream)));
  return [...upstreams].map((upstream) => {
    const own = repeats.filter(({ items }) => items.some((item) => item.upstream === upstream));
    const involved = own.flatMap(({ items }) => items).filter((entry) => entry.upstream === upstream);
    const first = `${formatNameList(own[0]!.items, name)} have the same ${formatSharedValues(own[0]!)}.`;
    const more =
      own.length > 1
        ? ` There ${own.length === 2 ? 'is 1 more repeat' : `are ${own.length - 1} more repeats`}.`
        : '';
    return {
      kind: 'duplicate',
      upstream,
      entries: [...new Map(involved.map((entry) => [entry.key, entry])).values()],
      detail: `${first} Change or remove all but one of them.${more}`,
    };
  });
}

/** Explains why an entry counts as a duplicate although the listing does not show it as one. */
function noteOn({ removed, wanted }: ListedEntry): string {
  if (removed) return ' (to stop)';
  return wanted ? ' (after its waiting change)' : '';
}
