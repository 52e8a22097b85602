import { adoptJson } from '../../json/adopt-json.js';
import type { ParsedJson } from '../../json/json-text.js';
import type { Json } from '../../support/json.js';
import { createYamlReader, YamlError } from '../../support/yaml.js';
import { fileProblem, type RowLimit, tooManyRowsProblem } from './rows.js';

const MAX_TOKENS = 100_000;
const PART_CHARACTERS = 20_000;

/**
 * Parses a YAML file of rows into JSON in which every scalar is a string or null. Throws a Problem if the YAML is
 * invalid or has too many rows.
 */
export function yamlToList(written: string, rowLimit: RowLimit, maxNesting: number): ParsedJson {
  // Every value stays text, as in a cell, so that a channel may be called 24 or No.
  const read = createYamlReader({ schema: 'failsafe', customTags: ['null'] }, MAX_TOKENS);
  let data: Json | undefined;
  let line = 1;
  try {
    for (const part of cutBetweenRows(written.includes('\r') ? withLineFeeds(written) : written)) {
      const { data: more, lineAt } = read(part, line);
      line = lineAt(part.length);
      data = Array.isArray(data) ? data.concat(more) : more;
      if (Array.isArray(data) && data.length > rowLimit.maxRows) throw tooManyRowsProblem(rowLimit);
    }
  } catch (error) {
    if (!(error instanceof YamlError)) throw error;
    const detail = error.code ? `Invalid YAML: ${error.message.slice(0, 200)}.` : error.message;
    throw fileProblem(`Line ${error.line}: ${detail}`);
  }
  return adoptJson(data, maxNesting);
}

/** Converts line ends to LF. It works in a buffer, because replacing millions of them in a string fills the heap. */
function withLineFeeds(text: string): string {
  const bytes = Buffer.from(text);
  let length = 0;
  for (let at = 0; at < bytes.length; at++)
    if (bytes[at] !== 13 || bytes[at + 1] !== 10) bytes[length++] = bytes[at] === 13 ? 10 : bytes[at]!;
  return bytes.toString('utf8', 0, length);
}

/**
 * Splits a YAML block list into parts that can be parsed separately, because the syntax tree of a whole file would take
 * 80 times its size. Everything inside a row is indented further than its dash, so no cut falls inside a row.
 */
function* cutBetweenRows(whole: string): Iterable<string> {
  const isOnlyEntries = /^entries: *\n/.test(whole) && !/\n[^\s#-]/.test(whole);
  const text = isOnlyEntries ? whole.slice(whole.indexOf('\n')) : whole;
  const [head, indent] = /^(?: *(?:#.*)?\n|--- *\n)*( *)-\s/.exec(text.slice(0, PART_CHARACTERS)) ?? [];
  const dash = new RegExp(`\\n${indent}-\\s`, 'g');
  for (let start = 0; start < text.length;) {
    dash.lastIndex = start + PART_CHARACTERS;
    const end = head === undefined ? text.length : (dash.exec(text)?.index ?? text.length) + 1;
    yield text.slice(start, end);
    start = end;
  }
}
