import type { FormColumn, EntryJson, LedgerForm, ColumnValues } from '../api/types.js';
import { hasSeveralUpstreams, writableUpstreamsOf } from './upstreams.js';
import { formatValue, textToValue, toRow } from './values.js';

/** Returns the inputs of the edit form: the ledger's columns, and a choice of upstream if the page has several. */
export function editableColumnsOf(form: LedgerForm): FormColumn[] {
  if (!hasSeveralUpstreams(form)) return form.columns;
  const upstream: FormColumn = {
    name: 'upstream',
    type: 'string',
    enum: writableUpstreamsOf(form),
    isRequired: true,
    isLabel: false,
    isWorkedOut: false,
  };
  return [
    ...form.columns.filter(({ isLabel }) => isLabel),
    upstream,
    ...form.columns.filter(({ isLabel }) => !isLabel),
  ];
}

/** The members that identify an entry: its key, and on a site its upstream. */
const identityOf = ({ isSite, key }: LedgerForm): string[] => (isSite ? ['upstream', ...key] : key);

/** Returns the row that moves `entry` to the key and upstream of `other`, as the second half of a swap. */
export function swapRow(form: LedgerForm, entry: EntryJson, other: EntryJson): ColumnValues {
  const place = identityOf(form).map((name) => [name, formatValue(other[name])] as const);
  return editToRow(form, entry, Object.fromEntries(place));
}

/**
 * Builds the row to apply from the typed texts, merged over the edited entry if there is one. The row names that entry
 * in `replaces`, so that the gateway treats a changed key as a move.
 */
export function editToRow(
  form: LedgerForm,
  entry: EntryJson | undefined,
  typed: Record<string, string>,
): ColumnValues {
  const row = toRow(form, entry ?? (form.isSite ? { upstream: writableUpstreamsOf(form)[0] } : {}));
  const hasMoved = typed.upstream !== undefined && typed.upstream !== row.upstream;
  for (const column of editableColumnsOf(form)) {
    const { name, isLabel, isWorkedOut } = column;
    // A default that was computed for one upstream is wrong for another, so a move clears it.
    const text = typed[name] ?? (hasMoved && isWorkedOut ? '' : undefined);
    if (text === '' && !isLabel) delete row[name];
    else if (text !== undefined) row[name] = textToValue(column, text.trim());
  }
  if (entry) row.replaces = Object.fromEntries(identityOf(form).map((name) => [name, entry[name]]));
  return row;
}
