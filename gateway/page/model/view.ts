import type { TableColumn } from './columns.js';
import { type Row, simplify } from './rows.js';
import { isUnset, showValue } from './values.js';

/** An empty text lets every row through. */
export interface Filters {
  search: string;
  group: string;
  upstream: string;
  /** A kind of attention, "attention" for any kind, or "fine" for none. */
  status: string;
}

export const NO_FILTERS: Filters = { search: '', group: '', upstream: '', status: '' };

export interface Order {
  column: TableColumn;
  isDescending: boolean;
}

export function filterRows(rows: Row[], { search, group, upstream, status }: Filters): Row[] {
  const words = simplify(search).split(/\s+/).filter(Boolean);
  return rows.filter(
    (row) =>
      words.every((word) => row.searchText.includes(word)) &&
      (!group || showValue(row.entry.group) === group) &&
      (!upstream || row.entry.upstream === upstream) &&
      (!status || statusesOf(row).includes(status)),
  );
}

function statusesOf({ attention }: Row): string[] {
  return attention.length > 0 ? ['attention', ...attention] : ['fine'];
}

// Numeric, so that 239.1.1.9 comes before 239.1.1.10.
const compareTexts = new Intl.Collator(undefined, { numeric: true }).compare;

/** Blanks come last in either direction. */
export function sortRows(rows: Row[], order: Order | undefined): Row[] {
  if (!order) return rows;
  const { column, isDescending } = order;
  return rows.toSorted((first, second) => {
    const [a, b] = [column.valueOf(first), column.valueOf(second)];
    if (isUnset(a) || isUnset(b)) return Number(isUnset(a)) - Number(isUnset(b));
    const difference =
      typeof a === 'number' && typeof b === 'number' ? a - b : compareTexts(showValue(a), showValue(b));
    return isDescending ? -difference : difference;
  });
}

export function groupsOf(rows: Row[]): string[] {
  return [...new Set(rows.map(({ entry }) => showValue(entry.group)))].filter(Boolean).sort(compareTexts);
}
