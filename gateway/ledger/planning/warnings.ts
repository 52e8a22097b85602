import {
  findDestinationDuplicates,
  findDistinctDuplicates,
  formatSharedValues,
} from '../attention/repeats.js';
import type { LedgerRef } from '../bind-rows.js';
import { findChanges } from '../fields.js';
import { isMulticast } from '../files/playlist.js';
import type { ListedEntry } from '../ledger.js';
import { formatChanges, formatEntry, formatNameList, oneLine } from '../names.js';
import { carriesWaitingChange } from './moves.js';
import { type ExistingLedger, isBlockedMove, type PlanStep } from './plan.js';
import type { EntryValues } from '../record.js';
import { wantedOf } from '../rules.js';

/** A row, or a stored entry that the rows leave in place. */
interface PlannedEntry extends EntryValues, LedgerRef {
  place?: string | undefined;
  /** Rows come first, in the order of the file. */
  index: number;
}

const MAX_WARNINGS = 100;
/** With fewer multicast entries than this, a single unicast address does not stand out as a mistake. */
const MIN_MULTICAST_ENTRIES = 2;

/**
 * Returns warnings about likely mistakes in the ledgers as the rows would leave them, such as duplicates. Each warning
 * concerns at least one row, or the prune.
 */
export function findWarnings(
  site: ExistingLedger[],
  steps: PlanStep[],
  pruned: ListedEntry[],
  {
    assumeRunning,
    hidesEntries,
  }: { assumeRunning?: boolean | undefined; hidesEntries?: boolean | undefined },
): string[] {
  const gone = new Set([...pruned, ...steps.flatMap(({ before, replaces }) => [before, replaces])]);
  const items: PlannedEntry[] = [
    ...steps.map(({ upstream, spec, entry, row }) => ({
      upstream,
      spec,
      ...wantedOf(entry),
      place: row.place,
    })),
    ...site.flatMap(({ upstream, spec, entries }) =>
      entries.filter((entry) => !gone.has(entry)).map((entry) => ({ upstream, spec, ...wantedOf(entry) })),
    ),
  ].map((item, index) => ({ ...item, index }));
  const nameStored = (item: EntryValues & LedgerRef): string =>
    hidesEntries ? 'another entry' : `the entry ${formatEntry(item)}`;
  const name = (item: PlannedEntry): string =>
    `${item.place?.replace(/^Row/, 'row') ?? nameStored(item)}${site.length > 1 ? ` on "${item.upstream}"` : ''}`;
  const warnings = [
    ...describeDuplicates(items, name),
    ...site.flatMap(({ upstream }) => findLoneUnicast(items.filter((item) => item.upstream === upstream))),
    ...steps.flatMap(findWithdrawal),
    ...steps.flatMap(findBlockedMove),
    ...findPrunedChanges(pruned, nameStored),
    ...(assumeRunning ? steps.flatMap(findDoubtfulAssumption) : []),
  ];
  if (warnings.length <= MAX_WARNINGS) return warnings;
  return [...warnings.slice(0, MAX_WARNINGS), `There are ${warnings.length - MAX_WARNINGS} more warnings.`];
}

function describeDuplicates(items: PlannedEntry[], name: (item: PlannedEntry) => string): string[] {
  return [...findDistinctDuplicates(items), ...findDestinationDuplicates(items)]
    .filter((repeat) => repeat.items.some(({ place }) => place))
    .map((repeat) => ({ ...repeat, items: repeat.items.sort((a, b) => a.index - b.index) }))
    .sort((a, b) => a.items[0]!.index - b.items[0]!.index)
    .map(
      (repeat) =>
        `${formatNameList(repeat.items, name).replace(/^r/, 'R')} have the same ${formatSharedValues(repeat)}.`,
    );
}

/**
 * Warns of a single unicast address among multicast ones. A typo such as 139.1.1.5 for 239.1.1.5 would send a stream to
 * a stranger.
 */
function findLoneUnicast(items: PlannedEntry[]): string[] {
  const playlist = items[0]?.spec.playlist;
  if (!playlist) return [];
  const unicast = items.filter(({ fields }) => !isMulticast(oneLine(fields[playlist.host])));
  const [lone] = unicast;
  if (unicast.length !== 1 || items.length <= MIN_MULTICAST_ENTRIES || !lone!.place) return [];
  return [
    `${lone!.place}: ${oneLine(lone!.fields[playlist.host])} is not a multicast address, and all the others are. Check it for a typing mistake.`,
  ];
}

/** Warns if a row is assumed to be running although the gateway itself created something else under its key. */
function findDoubtfulAssumption({ row, before, result }: PlanStep): string[] {
  if (result !== 'differs' || before?.state !== 'created') return [];
  return [
    `${row.place} differs from what the gateway itself created there, ${formatEntry(before)}. Assume that the row is running only if someone has replaced that on the upstream.`,
  ];
}

/** Warns if a row cancels a change that was waiting, under its own key or on the entry that it moves. */
function findWithdrawal({ spec, row, before, entry, replaces }: PlanStep): string[] {
  const origin = replaces ?? before;
  const isKept = replaces ? carriesWaitingChange(replaces, row) : entry.wanted !== undefined;
  if (!origin?.wanted || isKept) return [];
  // The row may still give some of the waiting values, such as the new name.
  const dropped = new Set(findChanges(spec, origin.wanted, wantedOf(entry)).map(({ field }) => field));
  const changes = findChanges(spec, origin, origin.wanted).filter(({ field }) => dropped.has(field));
  const cause = replaces ? 'moves an entry without its waiting change' : 'matches what was sent';
  return [`${row.place} ${cause}, so it withdraws what was waiting: ${formatChanges(changes)}.`];
}

/** Warns if a move goes to a key that a removed entry may still be using. */
function findBlockedMove(step: PlanStep): string[] {
  if (!isBlockedMove(step)) return [];
  return [
    `${step.row.place} moves an entry to the place of ${formatEntry(step.before!)}, which is on the list to stop. The move works only once that has been stopped.`,
  ];
}

/** Warns of the waiting changes that a prune drops, since putting their entries back does not bring them back. */
function findPrunedChanges(pruned: ListedEntry[], name: (entry: ListedEntry) => string): string[] {
  const waiting = pruned.filter(({ wanted }) => wanted);
  if (waiting.length === 0) return [];
  return [`The prune also drops, for good, the change that is waiting for ${formatNameList(waiting, name)}.`];
}
