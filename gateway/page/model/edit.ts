import type { Column, Entry, Form, Values } from '../api/types.js';
import { hasSeveralUpstreams, writableUpstreamsOf } from './upstreams.js';
import { showValue, textToValue, toRow } from './values.js';

/** The ledger's columns, and on a site of several upstreams the choice of one. */
export function editableColumnsOf(form: Form): Column[] {
  if (!hasSeveralUpstreams(form)) return form.columns;
  const upstream: Column = {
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
const identityOf = ({ isSite, key }: Form): string[] => (isSite ? ['upstream', ...key] : key);

/** The row that moves `entry` to the place of `other`, as the second half of a swap. */
export function swapRow(form: Form, entry: Entry, other: Entry): Values {
  const place = identityOf(form).map((name) => [name, showValue(other[name])] as const);
  return editToRow(form, entry, Object.fromEntries(place));
}

/**
 * The row to apply: what was typed, over the entry that is edited, if any. It names that entry in `replaces`, so that
 * the gateway treats a changed key as a move.
 */
export function editToRow(form: Form, entry: Entry | undefined, typed: Record<string, string>): Values {
  const row = toRow(form, entry ?? (form.isSite ? { upstream: writableUpstreamsOf(form)[0] } : {}));
  const hasMoved = typed.upstream !== undefined && typed.upstream !== row.upstream;
  for (const column of editableColumnsOf(form)) {
    const { name, isLabel, isWorkedOut } = column;
    // What was worked out for one upstream is wrong for the next.
    const text = typed[name] ?? (hasMoved && isWorkedOut ? '' : undefined);
    if (text === '' && !isLabel) delete row[name];
    else if (text !== undefined) row[name] = textToValue(column, text.trim());
  }
  if (entry) row.replaces = Object.fromEntries(identityOf(form).map((name) => [name, entry[name]]));
  return row;
}
