import type { LedgerSpec } from '../../operations/ledger-spec.js';
import type { Parameter } from '../../operations/parameter.js';
import { type Json, ownMember } from '../../support/json.js';
import type { Placed } from '../bind-rows.js';
import { identify } from '../fields.js';
import { oneLine } from '../names.js';
import type { EntryValues } from '../record.js';

// Values that should be unique: the ledger's `distinct` sets, and a destination across a site.

export type Item = Placed & EntryValues;

/** Two or more items that have the same values in these columns. */
export interface Repeat<T extends Item> {
  columns: Parameter[];
  items: T[];
}

/** Equal for two items if they have the same values in some columns, however those are spelt. */
type Identity = string | number;

const MAX_SHOWN_LENGTH = 60;

const valueIn = ({ fields, labels }: Item, { name }: Parameter): Json | undefined =>
  ownMember(fields, name) ?? ownMember(labels, name);

/** Finds repeats of the `distinct` sets. A viewer has one set of numbers, so `number` is compared across upstreams. */
export function findDistinctRepeats<T extends Item>(items: T[]): Repeat<T>[] {
  return findRepeats(
    items,
    ({ distinct }) => distinct,
    (names) => names === 'number',
  );
}

/** Finds destinations that occur more than once, on any upstreams, since a network has one set of addresses. */
export function findDestinationRepeats<T extends Item>(items: T[]): Repeat<T>[] {
  const columnSets = ({ playlist, operation: { fields } }: LedgerSpec): Parameter[][] =>
    playlist ? [[fields.get(playlist.host)!, fields.get(playlist.port)!]] : [];
  return findRepeats(items, columnSets, () => true);
}

function findRepeats<T extends Item>(
  items: T[],
  columnSets: (spec: LedgerSpec) => Parameter[][],
  isSiteWide: (columnNames: string) => boolean,
): Repeat<T>[] {
  const firstItemsByScope = new Map<string, Map<Identity, T>>();
  const repeats = new Map<string, Repeat<T>>();
  for (const spec of new Set(items.map((item) => item.spec))) {
    const own = items.filter((item) => item.spec === spec);
    for (const columns of columnSets(spec)) {
      const names = columns.map(({ name }) => name).join();
      const scope = `${isSiteWide(names) ? '' : own[0]!.upstream} ${names} `;
      const firstItems = firstItemsByScope.get(scope) ?? new Map<Identity, T>();
      firstItemsByScope.set(scope, firstItems);
      for (const item of own) {
        const identity = identityOf(item, columns);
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
function identityOf(item: Item, columns: Parameter[]): Identity | undefined {
  let identity: Identity | undefined;
  for (const column of columns) {
    const value = valueIn(item, column);
    if (value === undefined) return undefined;
    // Every listing runs this for each entry, and a number has only one spelling.
    const part = typeof value === 'number' ? value : identify([column], { [column.name]: value });
    identity = identity === undefined ? part : `${identity} ${part}`;
  }
  return identity;
}

/** The shared values in words, such as "card 0 and channel 1". */
export function nameSharedValues({ columns, items }: Repeat<Item>): string {
  return columns
    .map((column) => `${column.name} ${oneLine(valueIn(items[0]!, column)).slice(0, MAX_SHOWN_LENGTH)}`)
    .join(' and ');
}
