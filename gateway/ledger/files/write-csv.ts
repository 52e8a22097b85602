import { stringify } from 'csv-stringify/sync';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { type JsonObject, ownMember } from '../../support/json.js';
import { textToCell, valueToCell } from './cells.js';
import { columnsOf, fieldsOf } from './columns.js';

/** Fields and labels in their stored form. One that is missing is an empty cell. */
export interface WrittenRow {
  upstream: string;
  values: JsonObject;
}

/** A file that `apply` takes back unchanged. */
export function rowsToCsv(specs: LedgerSpec[], written: WrittenRow[], isSite: boolean): string {
  const fields = fieldsOf(specs).filter(({ isEchoed }) => isEchoed);
  const hasUpstream = isSite && columnsOf(specs).find('upstream') === 'upstream';
  const header = [...(hasUpstream ? ['upstream'] : []), ...fields.map(({ name }) => name)];
  const rows = written.map(({ upstream, values }) => {
    const cells = fields.map((field) => valueToCell(ownMember(values, field.name), field));
    if (hasUpstream) return [textToCell(upstream), ...cells];
    // An empty row would be skipped.
    const blank = cells.every((cell) => cell === '')
      ? fields.findIndex(({ fallback }) => fallback === '')
      : -1;
    return blank === -1 ? cells : cells.with(blank, "''");
  });
  const text = stringify([header, ...rows], {
    record_delimiter: 'windows',
    // A spreadsheet may split at these too.
    quoted_match: /[;|\t\r\n]/,
  });
  // Without a BOM, Excel reads UTF-8 as windows-1252.
  return /[^\0-\x7f]/.test(text) ? `\ufeff${text}` : text;
}
