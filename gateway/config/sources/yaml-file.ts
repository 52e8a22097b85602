import { isMap, isNode, isScalar, isSeq, visit } from 'yaml';
import type { Document, ErrorCode } from 'yaml';
import { DEFAULT_LIMIT } from '../../memory/limit.js';
import { createYamlReader, YamlError, type YamlText } from '../../support/yaml.js';
import { ConfigError, type KeyPath } from '../config.js';

// The file is read before its own `limits.memoryBytes` is known. A token takes up to 400 bytes of heap.
const MAX_TOKENS = Math.floor(DEFAULT_LIMIT / 800);

/** A parsed YAML file, with the means to find the line of each setting. */
export interface YamlFile {
  /** The parsed value, in which an alias and its anchor are the same object. */
  data: unknown;
  /** Returns the file and line of a setting, such as "gateway.yaml:12". */
  lineOf(path: KeyPath): string;
  /** Keys without a colon and a value, such as the one in `{ key:SECRET }`. */
  bareKeys: Set<string>;
}

/** Parses the text of a YAML or JSON file. A syntax error throws a ConfigError that names the file and line. */
export function parseYaml(file: string, text: string): YamlFile {
  const lines = text.split(/\r\n?|\n/);
  const { data, document, lineAt } = read(file, lines);
  const bareKeys = new Set<string>();
  visit(document, {
    Pair(_key, { key, value }) {
      if (value === null && isScalar(key)) bareKeys.add(String(key.value));
    },
  });
  return { data, lineOf: (path) => `${file}:${lineAt(offsetOf(document, path))}`, bareKeys };
}

function read(file: string, lines: string[]): YamlText {
  try {
    // An integer that is too large for a JavaScript number stays a string, so that an i8 gets its exact value.
    return createYamlReader({}, MAX_TOKENS, ({ value, source = '' }) =>
      /^-?\d+$/.test(source) && Math.abs(value as number) >= 2 ** 53 ? source : value,
    )(lines.join('\n'));
  } catch (error) {
    if (!(error instanceof YamlError)) throw error;
    const { code, line, message } = error;
    const detail = code ? `Invalid YAML: ${describeSyntaxError(code, lines[line - 1] ?? '')}` : message;
    throw new ConfigError([`${file}:${line}: ${detail}`]);
  }
}

// These replace the parser's messages, which quote the file and so could reveal a secret.
const SYNTAX_ERRORS: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: 'A backslash in double quotes begins an escape. Use single quotes.',
  BAD_INDENT: 'The indentation does not line up, or a bracket is left open.',
  BLOCK_AS_IMPLICIT_KEY: 'The indentation does not line up, or a value that holds ": " needs quotes.',
  DUPLICATE_KEY: 'This key is given twice. Keys must be unique.',
  MISSING_CHAR: 'A quote, bracket, comma or colon is missing. Inside braces, write "${NAME}" in quotes.',
  MULTIPLE_DOCS: 'The file must hold one YAML document.',
  TAB_AS_INDENT: 'Tabs cannot indent. Use spaces.',
};

function describeSyntaxError(code: ErrorCode, line: string): string {
  if (/^\s*\u00a0|:\u00a0/.test(line))
    return 'The line holds a no-break space. Type a plain one in its place.';
  const advice = 'Check the indentation, and quote values that hold special characters, such as "${NAME}".';
  return SYNTAX_ERRORS[code] ?? advice;
}

/** Returns the offset at which a key is written or, if it is missing, that of its nearest ancestor. */
function offsetOf(document: Document, path: KeyPath): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node) && node.items.find(({ key }) => isScalar(key) && String(key.value) === step);
    if (pair) node = pair.value;
    else node = isSeq(node) ? node.items[step as number] : undefined;
    const marker = pair ? pair.key : node;
    if (isNode(marker)) offset = marker.range?.[0] ?? offset;
  }
  return offset;
}
