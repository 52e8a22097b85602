import type { Entry, Form } from '../api/types.js';
import { type StatusName, statusOf } from './status.js';
import { idOf, showKey, showValue } from './values.js';

/** An entry, with what the table needs of it worked out once. */
export interface Row {
  id: string;
  entry: Entry;
  title: string;
  key: string;
  status: StatusName;
  searchText: string;
}

/** So that "sudwest" finds "Südwest". */
export const simplify = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/\p{Diacritic}/gu, '')
    .toLowerCase();

/** An entry that has not changed gives the very same row as last time, which is then not drawn again. */
export function createRowMaker(form: Form): (entries: Entry[]) => Row[] {
  const searched = form.columns.filter(
    ({ name, type, isWorkedOut }) => type !== 'boolean' && !isWorkedOut && name !== 'logo',
  );
  let known = new Map<string, Row>();

  function makeRow(entry: Entry): Row {
    const key = showKey(form, entry);
    const values = searched.flatMap(({ name }) => [entry[name], entry.wanted?.[name]]);
    const searchText = simplify([key, entry.upstream, ...values].map(showValue).join(' '));
    const title = showValue(entry.name) || key;
    return { id: idOf(form, entry), entry, title, key, status: statusOf(entry), searchText };
  }

  return (entries) => {
    known = new Map(
      entries.map((entry) => {
        const json = JSON.stringify(entry);
        return [json, known.get(json) ?? makeRow(entry)];
      }),
    );
    return [...known.values()];
  };
}
