import { stringify } from 'csv-stringify/sync';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { ownMember } from '../../support/json.js';
import { valueToCell } from './cells.js';
import type { Entry } from '../record.js';

/** A file that `apply` takes back unchanged. */
export function entriesToCsv(spec: LedgerSpec, entries: readonly Entry[]): string {
  const columns = spec.columns.filter(({ isEchoed }) => isEchoed);
  const rows = entries.map((entry) => {
    const values = { ...entry.labels, ...entry.fields };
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
