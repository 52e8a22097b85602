import type { AttentionKind, Entry, Form, Listing } from '../api/types.js';
import { indexAttention } from './attention.js';
import { idOf, showKey, showValue, titleOf } from './values.js';

/** An entry, with what the table needs of it worked out once. */
export interface Row {
  id: string;
  entry: Entry;
  title: string;
  key: string;
  /** The kinds of attention that the gateway lists this entry under. */
  attention: AttentionKind[];
  searchText: string;
}

/** So that "sudwest" finds "Südwest". */
export const simplify = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/\p{Diacritic}/gu, '')
    .toLowerCase();

/** An entry that has not changed gives the very same row as last time, which is then not drawn again. */
export function createRowMaker(form: Form): (listing: Listing) => Row[] {
  const searched = form.columns.filter(
    ({ name, type, isWorkedOut }) => type !== 'boolean' && !isWorkedOut && name !== 'logo',
  );
  let known = new Map<string, Row>();

  function makeRow(entry: Entry, attention: AttentionKind[]): Row {
    const key = showKey(form, entry);
    const values = searched.flatMap(({ name }) => [entry[name], entry.wanted?.[name]]);
    const searchText = simplify([key, entry.upstream, ...values].map(showValue).join(' '));
    return { id: idOf(form, entry), entry, title: titleOf(form, entry), key, attention, searchText };
  }

  return ({ entries, attention }) => {
    const kindsById = indexAttention(form, attention);
    known = new Map(
      entries.map((entry) => {
        const kinds = kindsById.get(idOf(form, entry)) ?? [];
        const json = JSON.stringify([entry, kinds]);
        return [json, known.get(json) ?? makeRow(entry, kinds)];
      }),
    );
    return [...known.values()];
  };
}
