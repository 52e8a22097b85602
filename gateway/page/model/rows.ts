import type { AttentionKindJson, EntryJson, LedgerForm, Listing } from '../api/types.js';
import { indexAttention } from './attention.js';
import { idOf, formatKey, formatValue, titleOf } from './values.js';

/** A row of the table: an entry, with the values that are derived from it for display and search. */
export interface EntryRow {
  id: string;
  entry: EntryJson;
  title: string;
  key: string;
  /** The kinds of attention that the gateway lists this entry under. */
  attention: AttentionKindJson[];
  searchText: string;
}

/** Lowercases a text and removes its diacritics, so that a search for "sudwest" finds "Südwest". */
export const normalizeForSearch = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/\p{Diacritic}/gu, '')
    .toLowerCase();

/**
 * Returns a function that converts a listing to table rows. For an unchanged entry it returns the same row object as
 * last time, so that the row is not rendered again.
 */
export function createRowMaker(form: LedgerForm): (listing: Listing) => EntryRow[] {
  const searched = form.columns.filter(
    ({ name, type, isWorkedOut }) => type !== 'boolean' && !isWorkedOut && name !== 'logo',
  );
  let cache = new Map<string, EntryRow>();

  function makeRow(entry: EntryJson, attention: AttentionKindJson[]): EntryRow {
    const key = formatKey(form, entry);
    const values = searched.flatMap(({ name }) => [entry[name], entry.wanted?.[name]]);
    const searchText = normalizeForSearch([key, entry.upstream, ...values].map(formatValue).join(' '));
    return { id: idOf(form, entry), entry, title: titleOf(form, entry), key, attention, searchText };
  }

  return ({ entries, attention }) => {
    const kindsById = indexAttention(form, attention);
    cache = new Map(
      entries.map((entry) => {
        const kinds = kindsById.get(idOf(form, entry)) ?? [];
        const json = JSON.stringify([entry, kinds]);
        return [json, cache.get(json) ?? makeRow(entry, kinds)];
      }),
    );
    return [...cache.values()];
  };
}
