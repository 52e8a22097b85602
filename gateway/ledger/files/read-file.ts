import { parseJson } from '../../json/json-text.js';
import type { Reservation } from '../../memory/budget.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { type KnownColumns, createColumns, findMissingFields } from './columns.js';
import { decodeFile } from './decode-file.js';
import { csvToRows } from './read-csv.js';
import { listToRows } from './read-list.js';
import { yamlToList } from './read-yaml.js';
import { fileProblem, type FileRows, type FileLimits, reserveParsedRows } from './rows.js';

/** A file of rows to apply to a ledger, with the caller's options for reading it. */
export interface LedgerFile {
  bytes: Buffer;
  /** The charset that came with it. */
  charset?: string | undefined;
  /** If it is omitted, it is guessed from the first characters. A workbook is always recognised by its bytes. */
  format?: 'csv' | 'json' | 'yaml' | undefined;
  /** The name of the sheet to read, if the file is a workbook. */
  sheet?: string | undefined;
  /** Mappings from the file's headings to columns, such as `Station=name`. */
  mappings?: string[] | undefined;
}

// A zip archive, as .xlsx and .ods are, or a compound file, as .xls and an .xlsx with a password are.
const isWorkbook = (start: string): boolean =>
  /^PK[^\x20-\x7e]{2}/.test(start) || start.startsWith('\xd0\xcf\x11\xe0');

/**
 * Parses a CSV, JSON, YAML or workbook file into rows, whose values are not yet validated. Rejects with a Problem if
 * the file as a whole cannot be read. Mistakes in a single row go into that row's `errors`.
 */
export async function readRows(
  file: LedgerFile,
  specs: LedgerSpec[],
  limits: FileLimits,
  memory: Reservation,
): Promise<FileRows> {
  const columns = createColumns(specs, limits, file.mappings);
  const start = file.bytes.toString('latin1', 0, 1000);
  if (isWorkbook(start)) {
    const { workbookToRows } = await import('./workbook/read-workbook.js');
    return workbookToRows({ bytes: file.bytes, sheet: file.sheet, columns }, memory);
  }
  refuseOtherKinds(start, columns);
  if (file.sheet !== undefined) throw fileProblem('A sheet was named, but this file is not a workbook.');

  const { text, guess } = decodeFile(file.bytes, file.charset);
  if (text.trim() === '') throw fileProblem('The file is empty.');
  const format = file.format ?? guessFormat(text);
  if (format === 'csv') return reserveParsedRows({ ...csvToRows(text, columns), guess }, memory);
  const list =
    format === 'json' ? parseJson(text, limits.nesting) : yamlToList(text, columns, limits.nesting);
  return reserveParsedRows({ rows: listToRows(list, columns), warnings: [], guess }, memory);
}

/** Throws a specific error for files that are easily mistaken for a table: playlists, HTML and XML. */
function refuseOtherKinds(start: string, columns: KnownColumns): void {
  // Dropping any byte order mark and the NUL bytes of UTF-16 is enough to make the first word readable.
  const text = start.replace(/^[\xef\xbb\xbf\xfe\xff]+|\0/g, '').trimStart();
  if (/^(?:#EXT(?:M3U|INF)|\[playlist\]|(?:udp|rtp):\/\/|(?:<\?xml[^>]*>\s*)?<playlist)/i.test(text)) {
    const missing = findMissingFields(columns, columns.playlist ? ['destination'] : []);
    const cause = missing.length > 0 ? `, which lacks the ${missing.join(' and ')} of each entry` : '';
    throw fileProblem(`This is a playlist${cause}. Apply a table, such as the CSV export.`);
  }
  if (/^<(?:\?xml|html|!doctype|table)/i.test(text))
    throw fileProblem('This is a page, or a workbook in XML or HTML. Save it as .xlsx or CSV.');
}

function guessFormat(text: string): LedgerFile['format'] {
  if (/^\s*(?:\[\s*[{\]]|\{)/.test(text)) return 'json';
  const start = text.slice(0, 100_000).replace(/^#.*/gm, '').trimStart();
  return /^(?:---|%YAML|-\s|(?:entries|warnings):)/.test(start) ? 'yaml' : 'csv';
}
