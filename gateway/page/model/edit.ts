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

/** Whether two entries ask for the same values in the fields that every row must give, such as a card and a channel. */
export function hasSameRequiredFields(form: LedgerForm, a: EntryJson, b: EntryJson): boolean {
  const [first, second] = [toRow(form, a), toRow(form, b)];
  return form.columns
    .filter(({ isRequired, isLabel }) => isRequired && !isLabel)
    .every(({ name }) => formatValue(first[name]) === formatValue(second[name]));
}

/** Returns the row with a null, which clears a label, for each label that it does not give. */
export function withOtherLabelsCleared({ columns }: LedgerForm, row: ColumnValues): ColumnValues {
  const labels = columns
    .filter(({ isLabel }) => isLabel)
    .map(({ name }) => [name, row[name] ?? null] as const);
  return { ...row, ...Object.fromEntries(labels) };
}
