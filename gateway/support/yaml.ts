import { isAlias, isCollection, isPair, isScalar, isSeq, Lexer, LineCounter, parseDocument } from 'yaml';
import type { Document, ErrorCode, Node, Pair, SchemaOptions } from 'yaml';
import { isObject, type Json, type JsonObject, setMember } from './json.js';

// Reads YAML within limits on time and memory. The `yaml` library parses the text, but the conversion to plain data is
// done here. The library's takes exponential time for aliases of empty lists, and quadratic time for many keys or
// aliases. This one is linear, and counts the values that aliases would expand to.

/** Thrown for YAML that is invalid or exceeds a limit, with the line of the error. */
export class YamlError extends Error {
  constructor(
    message: string,
    readonly line: number,
    /** The library's code for a syntax error. The message of such an error may quote the file. */
    readonly code?: ErrorCode,
  ) {
    super(message);
  }
}

/** A parsed YAML text: its data, its syntax tree, and a function that maps an offset to a line number. */
export interface YamlText {
  /** The plain data. An alias refers to the same object as its anchor, and is not a copy. */
  data: Json;
  document: Document;
  lineAt: (offset: number) => number;
}

const MAX_VALUES = 500_000;
const CHARACTERS_PER_VALUE = 32;
// A long token counts as several, because the parser builds its text from single lines or characters.
const CHARACTERS_PER_TOKEN = 8;
const MAX_DEPTH = 500;

/**
 * Creates a function that parses YAML. It can be called for several parts of one file, which then share their anchors.
 * `maxTokens` limits each part, because a token takes up to 400 bytes during parsing. `scalarOf` overrides how scalars
 * are converted.
 */
export function createYamlReader(
  options: SchemaOptions,
  maxTokens: number,
  scalarOf: (scalar: { value: unknown; source?: string }) => unknown = ({ value }) => value,
): (text: string, firstLine?: number) => YamlText {
  const anchors = new Map<string, { value: Json; size: number } | 'open'>();
  let values = 0;
  let lineAt: (offset: number) => number;
  const errorAt = (node: Node | null, message: string, code?: ErrorCode): YamlError =>
    new YamlError(message, lineAt(node?.range?.[0] ?? 0), code);

  function count(node: Node, more: number): void {
    values += more;
    if (values > MAX_VALUES)
      throw errorAt(node, `There are more than ${MAX_VALUES} values, with all that aliases repeat.`);
  }

  function convert(node: unknown, depth: number): Json {
    if (isPair(node)) return toObject([node], depth);
    if (isAlias(node)) {
      const anchored = anchors.get(node.source);
      if (!anchored) throw errorAt(node, 'Quote a value that begins with "*".');
      if (anchored === 'open') throw errorAt(node, 'An alias cannot stand inside its own anchor.');
      count(node, anchored.size);
      return anchored.value;
    }
    if (!isScalar(node) && !isCollection(node)) return null;
    if (depth > MAX_DEPTH) throw errorAt(node, 'This is nested too deeply.');
    const before = values;
    if (node.anchor) anchors.set(node.anchor, 'open');
    count(node, 1 + (isScalar(node) ? Math.floor((node.source?.length ?? 0) / CHARACTERS_PER_VALUE) : 0));
    let value: Json;
    if (isScalar(node)) value = scalarOf(node) as Json;
    else if (isSeq(node)) value = node.items.map((item) => convert(item, depth + 1));
    else value = toObject(node.items, depth);
    if (node.anchor) anchors.set(node.anchor, { value, size: values - before });
    return value;
  }

  function toObject(pairs: Pair[], depth: number): JsonObject {
    const object: JsonObject = {};
    const written = new Set<string>();
    for (const pair of pairs) {
      const key = pair.key as Node | null;
      const name = convert(key, depth + 1);
      const value = convert(pair.value, depth + 1);
      if (isScalar(key) && key.type === 'PLAIN' && key.source === '<<') {
        for (const merged of [value].flat()) {
          if (!isObject(merged)) throw errorAt(key, 'Only mappings can be merged with "<<".');
          for (const [other, member] of Object.entries(merged))
            if (!Object.hasOwn(object, other)) setMember(object, other, member);
        }
        continue;
      }
      const text = keyToText(name);
      if (written.has(text)) throw errorAt(key, 'Map keys must be unique', 'DUPLICATE_KEY');
      written.add(text);
      setMember(object, text, value);
    }
    return object;
  }

  return (text, firstLine = 1) => {
    const lineCounter = new LineCounter();
    lineAt = (offset) => firstLine - 1 + lineCounter.linePos(offset).line;
    const document = parse(text, { ...options, lineCounter }, maxTokens, firstLine);
    const error = document.errors[0] ?? document.warnings[0];
    if (error) throw new YamlError(error.message, lineAt(error.pos[0]), error.code);
    return { data: convert(document.contents, 0), document, lineAt };
  };
}

function keyToText(key: Json): string {
  if (key === null) return '';
  return typeof key === 'object' ? JSON.stringify(key) : String(key);
}

function parse(
  text: string,
  options: SchemaOptions & { lineCounter: LineCounter },
  maxTokens: number,
  line: number,
): Document {
  let count = 0;
  for (const token of new Lexer().lex(text)) {
    count += 1 + Math.floor(token.length / CHARACTERS_PER_TOKEN);
    if (count > maxTokens)
      throw new YamlError(`The YAML from here on has more than ${maxTokens} tokens in one piece.`, line);
  }
  // Each token can be an error, and their stack traces would fill the heap.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return parseDocument(text, { ...options, uniqueKeys: false, prettyErrors: false });
  } catch (error) {
    throw error instanceof RangeError ? new YamlError('This is nested too deeply.', line) : error;
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}
