import type { LedgerSpec } from '../../operations/ledger-spec.js';
import type { Parameter } from '../../operations/parameter.js';
import { type Json, ownMember } from '../../support/json.js';
import type { LedgerRef } from '../bind-rows.js';
import { canonicalKey } from '../fields.js';
import { oneLine } from '../names.js';
import type { EntryValues } from '../record.js';

// Finds duplicates among values that should be unique: the column sets in a ledger's `distinct` setting, and
// destinations across a site (all the upstreams that have the ledger).

/** The values of an entry or a row, with the ledger that they belong to. */
export type ComparableEntry = LedgerRef & EntryValues;

/** Two or more items that have the same values in these columns. */
export interface DuplicateGroup<T extends ComparableEntry> {
  columns: Parameter[];
  items: T[];
}

/** A map key that is equal for two items if they have the same values in some columns, however those are spelt. */
type ValuesKey = string | number;

const MAX_SHOWN_LENGTH = 60;

const valueIn = ({ fields, labels }: ComparableEntry, { name }: Parameter): Json | undefined =>
  ownMember(fields, name) ?? ownMember(labels, name);

/**
 * Finds items that have the same values in one of the ledger's `distinct` column sets. Items are compared within one
 * upstream, except that `number` is compared across upstreams, because a viewer sees one list of channel numbers.
 */
export function findDistinctDuplicates<T extends ComparableEntry>(items: T[]): DuplicateGroup<T>[] {
  return findDuplicateGroups(
    items,
    ({ distinct }) => distinct,
    (names) => names === 'number',
  );
}

/** Finds items that have the same destination host and port, on any upstreams, since they share one network. */
export function findDestinationDuplicates<T extends ComparableEntry>(items: T[]): DuplicateGroup<T>[] {
  const columnSets = ({ playlist, operation: { fields } }: LedgerSpec): Parameter[][] =>
    playlist ? [[fields.get(playlist.host)!, fields.get(playlist.port)!]] : [];
  return findDuplicateGroups(items, columnSets, () => true);
}

function findDuplicateGroups<T extends ComparableEntry>(
  items: T[],
  columnSets: (spec: LedgerSpec) => Parameter[][],
  isSiteWide: (columnNames: string) => boolean,
): DuplicateGroup<T>[] {
  const firstItemsByScope = new Map<string, Map<ValuesKey, T>>();
  const repeats = new Map<string, DuplicateGroup<T>>();
  for (const spec of new Set(items.map((item) => item.spec))) {
    const own = items.filter((item) => item.spec === spec);
    for (const columns of columnSets(spec)) {
      const names = columns.map(({ name }) => name).join();
      const scope = `${isSiteWide(names) ? '' : own[0]!.upstream} ${names} `;
      const firstItems = firstItemsByScope.get(scope) ?? new Map<ValuesKey, T>();
      firstItemsByScope.set(scope, firstItems);
      for (const item of own) {
        const identity = valuesKeyOf(item, columns);
        if (identity === undefined) continue;
        const first = firstItems.get(identity) ?? item;
        if (first === item) {
          firstItems.set(identity, item);
          continue;
        }
        const repeat = repeats.get(scope + identity) ?? { columns, items: [first] };
        if (repeat.items.at(-1) !== item) repeat.items.push(item);
        repeats.set(scope + identity, repeat);
      }
    }
  }
  return [...repeats.values()];
}

/** Returns undefined if the item lacks one of the columns. */
function valuesKeyOf(item: ComparableEntry, columns: Parameter[]): ValuesKey | undefined {
  let identity: ValuesKey | undefined;
  for (const column of columns) {
    const value = valueIn(item, column);
    if (value === undefined) return undefined;
    // Every listing runs this for each entry, and a number has only one spelling.
    const part = typeof value === 'number' ? value : canonicalKey([column], { [column.name]: value });
    identity = identity === undefined ? part : `${identity} ${part}`;
  }
  return identity;
}

/** Formats the values that the duplicates share, such as "card 0 and channel 1". */
export function formatSharedValues({ columns, items }: DuplicateGroup<ComparableEntry>): string {
  return columns
    .map((column) => `${column.name} ${oneLine(valueIn(items[0]!, column)).slice(0, MAX_SHOWN_LENGTH)}`)
    .join(' and ');
}
