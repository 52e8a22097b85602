import type { FormColumn, LedgerForm } from '../api/types.js';
import type { EntryRow } from './rows.js';
import { hasSeveralUpstreams } from './upstreams.js';
import { hasLabel } from './values.js';
import { capitalize, captionOf, wordsOf } from './words.js';

/** A column of the page's table of entries. */
export interface TableColumn {
  /** Decides how its cells are rendered. */
  kind: 'number' | 'name' | 'group' | 'upstream' | 'field' | 'key' | 'status';
  name: string;
  caption: string;
  valueOf: (row: EntryRow) => unknown;
}

const LABELS_WITH_COLUMNS = ['number', 'name', 'group'] as const;

/** Returns the required columns that are not part of the entry key. Each gets a column in the table. */
export const mainFieldsOf = ({ columns, key }: LedgerForm): FormColumn[] =>
  columns.filter(({ name, isRequired }) => isRequired && !key.includes(name));

/**
 * Returns the optional fields and labels that get no column. A row summarizes those that differ from their defaults.
 */
export const detailColumnsOf = (form: LedgerForm): FormColumn[] =>
  form.columns.filter(
    ({ name, isRequired, isWorkedOut, isLabel }) =>
      !isRequired &&
      !isWorkedOut &&
      !form.key.includes(name) &&
      !(isLabel && [...LABELS_WITH_COLUMNS, 'logo'].includes(name)),
  );

/**
 * Returns the columns of a ledger's table, from left to right: the labels `number`, `name` and `group` where the ledger
 * has them, the upstream if there are several, the required fields, the entry key, and the state.
 */
export function tableColumnsOf(form: LedgerForm): TableColumn[] {
  const { upstream, key } = wordsOf(form);
  const member = (kind: TableColumn['kind'], name: string, caption = captionOf(name)): TableColumn => ({
    kind,
    name,
    caption,
    valueOf: ({ entry }) => entry[name],
  });
  const keyCaption = form.playlist ? capitalize(key) : form.key.map(captionOf).join(' / ');
  return [
    ...LABELS_WITH_COLUMNS.filter((name) => hasLabel(form, name)).map((name) => member(name, name)),
    ...(hasSeveralUpstreams(form) ? [member('upstream', 'upstream', capitalize(upstream))] : []),
    ...mainFieldsOf(form).map(({ name }) => member('field', name)),
    { kind: 'key', name: '', caption: keyCaption, valueOf: (row) => row.key },
    { kind: 'status', name: 'state', caption: 'State', valueOf: (row) => row.attention[0] },
  ];
}
