import type { TableColumn } from './columns.js';
import { type EntryRow, normalizeForSearch } from './rows.js';
import { isUnset, formatValue } from './values.js';

/** The table's filters. An empty string matches every row. */
export interface Filters {
  search: string;
  group: string;
  upstream: string;
  /** A kind of attention, "attention" for any kind, or "fine" for none. */
  status: string;
}

export const NO_FILTERS: Filters = { search: '', group: '', upstream: '', status: '' };

export interface SortOrder {
  column: TableColumn;
  isDescending: boolean;
}

/** Returns the rows that match all the filters. Each word of the search must occur somewhere in the row. */
export function filterRows(rows: EntryRow[], { search, group, upstream, status }: Filters): EntryRow[] {
  const words = normalizeForSearch(search).split(/\s+/).filter(Boolean);
  return rows.filter(
    (row) =>
      words.every((word) => row.searchText.includes(word)) &&
      (!group || formatValue(row.entry.group) === group) &&
      (!upstream || row.entry.upstream === upstream) &&
      (!status || statusesOf(row).includes(status)),
  );
}

function statusesOf({ attention }: EntryRow): string[] {
  return attention.length > 0 ? ['attention', ...attention] : ['fine'];
}

// Numeric collation puts 239.1.1.9 before 239.1.1.10.
const compareTexts = new Intl.Collator(undefined, { numeric: true }).compare;

/** Returns the rows sorted by a column. Empty values come last in either direction. */
export function sortRows(rows: EntryRow[], order: SortOrder | undefined): EntryRow[] {
  if (!order) return rows;
  const { column, isDescending } = order;
  return rows.toSorted((first, second) => {
    const a = column.valueOf(first);
    const b = column.valueOf(second);
    if (isUnset(a) || isUnset(b)) return Number(isUnset(a)) - Number(isUnset(b));
    const difference =
      typeof a === 'number' && typeof b === 'number' ? a - b : compareTexts(formatValue(a), formatValue(b));
    return isDescending ? -difference : difference;
  });
}

/** Returns the distinct values of the rows' `group` label, sorted. */
export function groupsOf(rows: EntryRow[]): string[] {
  return [...new Set(rows.map(({ entry }) => formatValue(entry.group)))].filter(Boolean).sort(compareTexts);
}
