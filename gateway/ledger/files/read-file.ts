import { parseJson } from '../../json/json-text.js';
import type { Reservation } from '../../memory/budget.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { type Columns, createColumns, findMissing } from './columns.js';
import { decodeFile } from './decode-file.js';
import { csvToRows } from './read-csv.js';
import { listToRows } from './read-list.js';
import { yamlToList } from './read-yaml.js';
import { fileProblem, type FileRows, type Limits } from './rows.js';

export interface LedgerFile {
  bytes: Buffer;
  /** The charset that came with it. */
  charset?: string | undefined;
  /** Without one, its first characters decide. A workbook is known by its bytes. */
  format?: 'csv' | 'json' | 'yaml' | undefined;
  /** Which sheet of a workbook. */
  sheet?: string | undefined;
  /** How to read its headings, each as `Station=name`. */
  mappings?: string[] | undefined;
}

// A zip archive, as .xlsx and .ods are, or a compound file, as .xls and an .xlsx with a password are.
const isWorkbook = (start: string): boolean =>
  /^PK[^\x20-\x7e]{2}/.test(start) || start.startsWith('\xd0\xcf\x11\xe0');

/** The rows of a file. Throws with the place of each mistake. */
export async function readRows(
  file: LedgerFile,
  specs: LedgerSpec[],
  limits: Limits,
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
  if (format === 'csv') return { ...csvToRows(text, columns), guess };
  const list =
    format === 'json' ? parseJson(text, limits.nesting) : yamlToList(text, columns, limits.nesting);
  return { rows: listToRows(list, columns), warnings: [], guess };
}

function refuseOtherKinds(start: string, columns: Columns): void {
  // Enough to see the first word through any BOM, and in UTF-16.
  const text = start.replace(/^[\xef\xbb\xbf\xfe\xff]+|\0/g, '').trimStart();
  if (/^(?:#EXT(?:M3U|INF)|\[playlist\]|(?:udp|rtp):\/\/|(?:<\?xml[^>]*>\s*)?<playlist)/i.test(text)) {
    const lacking = findMissing(columns, columns.playlist ? ['destination'] : []);
    const cause = lacking.length > 0 ? `, which lacks the ${lacking.join(' and ')} of each entry` : '';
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
