import type { Column, Form } from '../api/types.js';
import type { Row } from './rows.js';
import { hasSeveralUpstreams } from './upstreams.js';
import { hasLabel } from './values.js';
import { capitalize, captionOf, wordsOf } from './words.js';

export interface TableColumn {
  /** Says how its cells are drawn. */
  kind: 'number' | 'name' | 'group' | 'upstream' | 'field' | 'key' | 'status';
  name: string;
  caption: string;
  valueOf: (row: Row) => unknown;
}

const OWN_LABELS = ['number', 'name', 'group'] as const;

/** The fields that tell one entry from another, beside its key. */
export const mainFieldsOf = ({ columns, key }: Form): Column[] =>
  columns.filter(({ name, isRequired }) => isRequired && !key.includes(name));

/** What has no column in the table. It is shown where it departs from its default. */
export const detailsOf = (form: Form): Column[] =>
  form.columns.filter(
    ({ name, isRequired, isWorkedOut, isLabel }) =>
      !isRequired &&
      !isWorkedOut &&
      !form.key.includes(name) &&
      !(isLabel && [...OWN_LABELS, 'logo'].includes(name)),
  );

export function tableColumnsOf(form: Form): TableColumn[] {
  const { upstream, key } = wordsOf(form);
  const member = (kind: TableColumn['kind'], name: string, caption = captionOf(name)): TableColumn => ({
    kind,
    name,
    caption,
    valueOf: ({ entry }) => entry[name],
  });
  const keyCaption = form.playlist ? capitalize(key) : form.key.map(captionOf).join(' / ');
  return [
    ...OWN_LABELS.filter((name) => hasLabel(form, name)).map((name) => member(name, name)),
    ...(hasSeveralUpstreams(form) ? [member('upstream', 'upstream', capitalize(upstream))] : []),
    ...mainFieldsOf(form).map(({ name }) => member('field', name)),
    { kind: 'key', name: '', caption: keyCaption, valueOf: (row) => row.key },
    { kind: 'status', name: 'state', caption: 'State', valueOf: (row) => row.attention[0] },
  ];
}
