import type { Placed } from '../bind-rows.js';
import type { LedgerContents, Listed } from '../ledger.js';
import { countOf, nameEntryInSentence, nameSome, nameTime, nameTimeSpan, oneLine } from '../names.js';
import type { EntryValues } from '../record.js';
import { hasFailed } from '../rules.js';
import { expectsConflict, suggestRule } from './fault-advice.js';
import { isUnconfirmed, isUnreachable, type Outage, type UpstreamStatus } from './outages.js';
import { findDestinationRepeats, findDistinctRepeats, type Item, nameSharedValues } from './repeats.js';

// The one place that decides what is wrong with a ledger. The listing, the page, `list` and the metrics only show it.

/** In the order in which they are listed: an earlier kind often has to be resolved before a later one can be. */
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

export interface AttentionItem {
  kind: AttentionKind;
  upstream: string;
  /** The entries that it concerns. It is empty if it concerns the upstream as a whole. */
  entries: readonly Listed[];
  /** What is wrong, and what to do next. */
  detail: string;
}

/** Everything that is stored about one ledger. */
export interface LedgerState extends Placed, LedgerContents {
  status: UpstreamStatus;
  /** Says how the config and the store disagree about whose ledger this is, if they do. */
  identityNotice: string | undefined;
}

/** Lists what needs attention in `ledgers`. The site's `others` are only searched for duplicates of their entries. */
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
  // A ledger with a playlist holds streams. Of any other, the gateway knows only that it holds entries.
  const things = spec.playlist ? 'streams' : 'entries';
  const host = upstream === 'default' ? 'The upstream' : upstream;
  const there = upstream === 'default' ? 'the upstream' : upstream;

  function report(kind: AttentionKind, found: readonly Listed[], describe: (names: string) => string): void {
    if (found.length > 0)
      items.push({ kind, upstream, entries: found, detail: describe(nameSome(found, nameEntryInSentence)) });
  }
  const ofKind = (kind: AttentionKind): Listed[] => entries.filter((entry) => troubleOf(entry) === kind);

  if (identityNotice) items.push({ kind: 'identity', upstream, entries: [], detail: identityNotice });
  if (isUnreachable(status)) {
    const { from, problem } = status.lastOutage!;
    const detail = `${host} has been unreachable since ${nameTime(from)}. Check its power, its network and its login. The cause: ${problem!.detail}`;
    items.push({ kind: 'unreachable', upstream, entries: [], detail });
  }
  report(
    'unconfirmed',
    entries.filter((entry) => isUnconfirmed(entry, status)),
    () =>
      `${host} ${describeOutage(status.lastOutage!)}, so its ${things} may have stopped. Run a restore${isUnreachable(status) ? ' when it is back' : ''}.`,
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
      `The gateway does not know what ${there} runs for ${names}, because an answer was lost or an id was used again. Run a restore. If that does not settle it, stop these ${things} on ${there} first.`,
  );
  report(
    'occupied',
    ofKind('occupied'),
    (names) =>
      `${host} already had something in the place of ${names}. If you know that these very ${things} are running, apply them with --assume-running (assumeRunning=true). Otherwise stop what is there, and run a restore.`,
  );
  report(
    'waiting',
    entries.filter(({ wanted }) => wanted),
    (names) => `A change is waiting for ${names}. Stop the old ${things} on ${there}, and run a restore.`,
  );
  report(
    'to-stop',
    toStop,
    (names) =>
      `${countOf(toStop.length, 'removed entry', 'removed entries')} may still be running: ${names}. Stop each on ${there}, and then tick it off on the page or with \`nmm-gateway forget --stopped\`.`,
  );
  return items;
}

/** What the entry's own calls have left unresolved, if anything. */
function troubleOf(entry: Listed): AttentionKind | undefined {
  if (hasFailed(entry)) return entry.problem?.outcome === 'unknown' ? 'unknown' : 'failed';
  if (entry.state !== 'created') return entry.state;
  // While a change waits, the old values have to be stopped anyway.
  return entry.doubt && !entry.wanted ? 'unknown' : undefined;
}

function describeOutage({ cause, from, to }: Outage): string {
  if (cause === 'new-address') return `has had another address since ${nameTime(from)}`;
  if (to === undefined) return `became unreachable at ${nameTime(from)}`;
  return `was ${cause === 'unwatched' ? 'not watched by any gateway' : 'unreachable'} ${nameTimeSpan(from, to)}`;
}

/** One item for each upstream that has duplicates. It describes the first of them, and lists the entries of all. */
function findDuplicates(site: LedgerContents[]): AttentionItem[] {
  const entries = site.flatMap((ledger) => ledger.entries);
  const toItem = (entry: Listed, { fields, labels, leftOut }: EntryValues): Item & { entry: Listed } => {
    return { upstream: entry.upstream, spec: entry.spec, fields, labels, leftOut, entry };
  };
  const wanted = entries.map((entry) => toItem(entry, entry.wanted ?? entry));
  // What was removed from one upstream may still be sending to a destination that another has taken over.
  const sending = (site.length > 1 ? [...entries, ...site.flatMap(({ toStop }) => toStop)] : [])
    .filter(({ state }) => state !== 'failed')
    .map((entry) => toItem(entry, entry));
  const repeats = [
    ...findDestinationRepeats(sending).filter(({ items }) =>
      items.some(({ upstream }) => upstream !== items[0]!.upstream),
    ),
    ...findDistinctRepeats(wanted),
  ];
  const name = (entry: Listed): string =>
    `${nameEntryInSentence(entry)}${site.length > 1 ? ` on ${entry.upstream}` : ''}${entry.removed ? ' (to stop)' : ''}`;

  const upstreams = new Set(repeats.flatMap(({ items }) => items.map(({ upstream }) => upstream)));
  return [...upstreams].map((upstream) => {
    const own = repeats.filter(({ items }) => items.some((item) => item.upstream === upstream));
    const involved = new Set(own.flatMap(({ items }) => items.map(({ entry }) => entry)));
    const first = `${nameSome(own[0]!.items, ({ entry }) => name(entry))} have the same ${nameSharedValues(own[0]!)}.`;
    const more =
      own.length > 1
        ? ` There ${own.length === 2 ? 'is 1 more repeat' : `are ${own.length - 1} more repeats`}.`
        : '';
    return {
      kind: 'duplicate',
      upstream,
      entries: [...involved].filter((entry) => entry.upstream === upstream),
      detail: `${first} Change or remove all but one of them.${more}`,
    };
  });
}
