import { stringify } from 'csv-stringify/sync';
import { isAscii } from 'node:buffer';
import { columnsOf, type LedgerSpec } from '../../operations/ledger-spec.js';
import { type JsonObject, ownMember } from '../../support/json.js';
import { simplifyName } from '../../support/suggest.js';
import { escapeCell, valueToCell } from './cells.js';

/** A row to export, with its fields and labels in their stored form. A missing value becomes an empty cell. */
export interface ExportRow {
  upstream: string;
  values: JsonObject;
}

// Rows are moved to buffers this many at a time, so that the whole text is never on the heap.
const CHUNK_ROWS = 200;
// Without a byte order mark, Excel reads UTF-8 as windows-1252.
const BOM = Buffer.from('\ufeff');

/** Writes rows as a CSV file that `apply` reads back with the same values. Hidden fields get no column. */
export function rowsToCsv(specs: LedgerSpec[], written: ExportRow[], isSite: boolean): Buffer {
  const columns = columnsOf(specs);
  const fields = columns.filter(({ isEchoed }) => isEchoed);
  const hasUpstream = isSite && !columns.some(({ name }) => simplifyName(name) === 'upstream');

  function toCells({ upstream, values }: ExportRow): string[] {
    const cells = fields.map((field) => valueToCell(ownMember(values, field.name), field));
    if (hasUpstream) return [escapeCell(upstream), ...cells];
    // A row of empty cells would be skipped on import, so one of its empty strings is written explicitly.
    const blank = cells.every((cell) => cell === '')
      ? fields.findIndex(({ fallback }) => fallback === '')
      : -1;
    return blank === -1 ? cells : cells.with(blank, "''");
  }

  const chunks = [toBytes([[...(hasUpstream ? ['upstream'] : []), ...fields.map(({ name }) => name)]])];
  for (let at = 0; at < written.length; at += CHUNK_ROWS)
    chunks.push(toBytes(written.slice(at, at + CHUNK_ROWS).map(toCells)));
  return Buffer.concat(chunks.every((chunk) => isAscii(chunk)) ? chunks : [BOM, ...chunks]);
}

function toBytes(rows: string[][]): Buffer {
  // Cells with these characters are quoted too, because a spreadsheet may treat them as separators.
  return Buffer.from(stringify(rows, { record_delimiter: 'windows', quoted_match: /[;|\t\r\n]/ }));
}
