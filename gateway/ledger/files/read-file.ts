import { LineCounter, parseDocument } from 'yaml';
import { adoptJson } from '../../json/adopt-json.js';
import { type ParsedJson, parseJson } from '../../json/json-text.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import type { Json } from '../../support/json.js';
import { decodeStrictly, decodeWithBom, sniffCharset } from '../../xmlrpc/charset.js';
import { csvToRows } from './read-csv.js';
import { listToRows } from './read-list.js';
import { fileProblem, type Limits, type Row } from './rows.js';

export interface LedgerFile {
  bytes: Buffer;
  /** The charset that came with it. */
  charset?: string | undefined;
  /** Without one, its first characters decide. */
  format?: 'csv' | 'json' | 'yaml' | undefined;
  /** Which sheet of a workbook. */
  sheet?: string | undefined;
}

/** The rows of a file, and what its reader had to guess. Throws with the place of each mistake. */
export async function readRows(
  file: LedgerFile,
  specs: LedgerSpec[],
  limits: Limits,
): Promise<{ rows: Row[]; warnings: string[] }> {
  const { text, warnings } = decode(file);
  if (text.trim() === '') throw fileProblem('The file is empty.');
  const format = file.format ?? guessFormat(text);
  const parseList = (): ParsedJson =>
    format === 'json' ? parseJson(text, limits.nesting) : adoptJson(parseYaml(text), limits.nesting);
  const rows = format === 'csv' ? csvToRows(text, specs[0]!, limits) : listToRows(parseList(), specs, limits);
  return { rows, warnings };
}

// A zip archive (xlsx, ods, numbers), an old Excel file, and their XML and HTML forms.
const WORKBOOK = /^(?:PK[^\x20-\x7e]|\xd0\xcf.\xe0|(?:\xef\xbb\xbf)?\s*<(?:\?xml|html|!doctype))/i;

function decode({ bytes, charset }: LedgerFile): { text: string; warnings: string[] } {
  if (WORKBOOK.test(bytes.toString('latin1', 0, 100)))
    throw fileProblem('This is a workbook. Save it as CSV.');
  const exact = decodeWithBom(bytes, charset);
  const text = exact ?? (charset || sniffCharset(bytes) ? undefined : decodeStrictly(bytes, 'windows-1252'));
  if (text === undefined || text.includes('\0')) {
    throw fileProblem(
      'The file is not text in UTF-8, UTF-16 or windows-1252, or is cut off. Save it as CSV UTF-8.',
    );
  }
  // Old Windows programs end a file with Ctrl-Z.
  const whole = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  if (exact !== undefined) return { text: whole, warnings: [] };

  const lineOf = (pattern: RegExp): number =>
    whole.split(/\r\n?|\n/).findIndex((line) => pattern.test(line)) + 1;
  // Bytes that windows-1252 leaves out, a letter in UTF-8, and a word in the code page of another script.
  const doubtful = lineOf(/[\x80-\x9f]|Ã[^\0-\x7fÀ-ÿ]|[^\0-\x7f\xa0]{4}/);
  if (doubtful)
    throw fileProblem(
      `Row ${doubtful}: The file is neither all UTF-8 nor all windows-1252. Save it as CSV UTF-8.`,
    );
  const sample = /[^\s,;"]{0,20}[^\0-\x7f][^\s,;"]{0,20}/.exec(whole)![0];
  const warning = `The file is not UTF-8, so it was read as windows-1252. If "${sample}" in row ${lineOf(/[^\0-\x7f]/)} is wrong, save it as CSV UTF-8.`;
  return { text: whole, warnings: [warning] };
}

function guessFormat(text: string): LedgerFile['format'] {
  if (/^\s*(?:\[\s*[{\]]|\{)/.test(text)) return 'json';
  return /^(?:---|- |entries:)/.test(text.replace(/^#.*/gm, '').trimStart()) ? 'yaml' : 'csv';
}

function parseYaml(text: string): Json {
  const lineCounter = new LineCounter();
  // Every value stays text, as in a cell, so that a channel may be called 24 or No.
  const document = parseDocument(text.replace(/\r\n?/g, '\n'), {
    lineCounter,
    schema: 'failsafe',
    customTags: ['null'],
    merge: true,
    prettyErrors: false,
  });
  const [error] = [...document.errors, ...document.warnings];
  if (error)
    throw fileProblem(`Line ${lineCounter.linePos(error.pos[0]).line}: Invalid YAML: ${error.message}.`);
  try {
    // One block of defaults may be merged into every row.
    return document.toJS({ maxAliasCount: 100_000 }) as Json;
  } catch (failure) {
    throw fileProblem(`Invalid YAML: ${(failure as Error).message}.`);
  }
}
