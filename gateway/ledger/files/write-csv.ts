import { stringify } from 'csv-stringify/sync';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { type JsonObject, ownMember } from '../../support/json.js';
import { valueToCell } from './cells.js';

/** Fields and labels in their stored form. One that is missing is an empty cell. */
export interface WrittenRow {
  upstream: string;
  values: JsonObject;
}

/** A file that `apply` takes back unchanged. */
export function rowsToCsv(specs: LedgerSpec[], written: WrittenRow[], isSite: boolean): string {
  const columns = specs[0]!.columns.filter(({ isEchoed }) => isEchoed);
  const rows = written.map(({ values }) => {
    return columns.map((field) => valueToCell(ownMember(values, field.name), field));
  });
  const text = stringify([columns.map(({ name }) => name), ...rows], {
    record_delimiter: 'windows',
    // A spreadsheet may split at these too, and so begin a cell with a formula.
    quoted_match: /[;\t\r\n]/,
  });
  // Without a BOM, Excel reads UTF-8 as windows-1252.
  return /[^\0-\x7f]/.test(text) ? `\ufeff${text}` : text;
}
