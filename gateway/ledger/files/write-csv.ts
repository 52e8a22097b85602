import { stringify } from 'csv-stringify/sync';
import { isAscii } from 'node:buffer';
import { columnsOf, type LedgerSpec } from '../../operations/ledger-spec.js';
import { type JsonObject, ownMember } from '../../support/json.js';
import { simplifyName } from '../../support/suggest.js';
import { textToCell, valueToCell } from './cells.js';

/** Fields and labels in their stored form. One that is missing is an empty cell. */
export interface WrittenRow {
  upstream: string;
  values: JsonObject;
}

// A few rows at a time go from the heap to a buffer, so the text of them all is never there.
const CHUNK_ROWS = 200;
// Without it, Excel reads UTF-8 as windows-1252.
const BOM = Buffer.from('\ufeff');

/** A file that `apply` takes back unchanged. */
export function rowsToCsv(specs: LedgerSpec[], written: WrittenRow[], isSite: boolean): Buffer {
  const columns = columnsOf(specs);
  const fields = columns.filter(({ isEchoed }) => isEchoed);
  const hasUpstream = isSite && !columns.some(({ name }) => simplifyName(name) === 'upstream');

  function toCells({ upstream, values }: WrittenRow): string[] {
    const cells = fields.map((field) => valueToCell(ownMember(values, field.name), field));
    if (hasUpstream) return [textToCell(upstream), ...cells];
    // An empty row would be skipped.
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
  // A spreadsheet may split at these too.
  return Buffer.from(stringify(rows, { record_delimiter: 'windows', quoted_match: /[;|\t\r\n]/ }));
}
