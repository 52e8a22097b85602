import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import type { Document, ErrorCode, YAMLError } from 'yaml';
import { ConfigError, type KeyPath } from '../config.js';

export interface YamlFile {
  /** An alias and its anchor are one object here. */
  data: unknown;
  /** Such as "gateway.yaml:12". */
  lineOf(path: KeyPath): string;
  /** Keys without a colon and a value, such as the one in `{ key:SECRET }`. */
  bareKeys: Set<string>;
}

/** Reads YAML, which takes in JSON. */
export function parseYaml(file: string, text: string): YamlFile {
  const lineCounter = new LineCounter();
  const at = (offset: number): string => `${file}:${lineCounter.linePos(offset).line}`;
  const options = { lineCounter, merge: true, logLevel: 'silent' } as const;
  const lines = text.split(/\r\n?|\n/);
  const document = parseDocument(lines.join('\n'), options);
  const [error] = [...document.errors, ...document.warnings];
  if (error) {
    const line = lines[lineCounter.linePos(error.pos[0]).line - 1] ?? '';
    throw new ConfigError([`${at(error.pos[0])}: Invalid YAML: ${describeSyntaxError(error, line)}`]);
  }

  const bareKeys = new Set<string>();
  visit(document, {
    Alias(_key, alias, ancestors) {
      const anchored = alias.resolve(document);
      const place = at(alias.range![0]);
      if (!anchored) throw new ConfigError([`${place}: Quote a value that begins with "*".`]);
      if (ancestors.includes(anchored))
        throw new ConfigError([`${place}: An alias cannot stand inside its own anchor.`]);
    },
    Pair(_key, { key, value }) {
      if (value === null && isScalar(key)) bareKeys.add(String(key.value));
    },
    // A long integer stays text, which an i8 takes exactly.
    Scalar(_key, scalar) {
      if (/^-?\d+$/.test(scalar.source ?? '') && Math.abs(scalar.value as number) >= 2 ** 53)
        scalar.value = scalar.source;
    },
  });
  // The default allows 100 uses of an anchor, which a fleet with shared settings can pass.
  const data: unknown = document.toJS({ maxAliasCount: 10_000 });
  return { data, lineOf: (path) => at(offsetOf(document, path)), bareKeys };
}

// Our own words, because the parser's messages quote the file, which may hold a secret.
const SYNTAX_ERRORS: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: 'A backslash in double quotes begins an escape. Use single quotes.',
  BAD_INDENT: 'The indentation does not line up, or a bracket is left open.',
  BLOCK_AS_IMPLICIT_KEY: 'The indentation does not line up, or a value that holds ": " needs quotes.',
  DUPLICATE_KEY: 'This key is given twice. Keys must be unique.',
  MISSING_CHAR: 'A quote, bracket, comma or colon is missing. Inside braces, write "${NAME}" in quotes.',
  MULTIPLE_DOCS: 'The file must hold one YAML document.',
  TAB_AS_INDENT: 'Tabs cannot indent. Use spaces.',
};

function describeSyntaxError({ code }: YAMLError, line: string): string {
  if (/^\s*\u00a0|:\u00a0/.test(line))
    return 'The line holds a no-break space. Type a plain one in its place.';
  const advice = 'Check the indentation, and quote values that hold special characters, such as "${NAME}".';
  return SYNTAX_ERRORS[code] ?? advice;
}

/** Where the key is written or, if it is missing, the nearest one above it. */
function offsetOf(document: Document, path: KeyPath): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node) && node.items.find(({ key }) => isScalar(key) && String(key.value) === step);
    node = pair ? pair.value : isSeq(node) ? node.items[step as number] : undefined;
    const marker = pair ? pair.key : node;
    if (isNode(marker)) offset = marker.range?.[0] ?? offset;
  }
  return offset;
}
