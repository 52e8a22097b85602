import { dirname, resolve } from 'node:path';
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import type { Document, ErrorCode, YAMLError } from 'yaml';
import { isObject, type Json, type JsonObject, setMember } from '../support/json.js';
import { ConfigError, type KeyPath } from './config.js';
import { type Environment, readVariable } from './environment.js';
import { type FileStamps, readText } from './files.js';

/** What one load reads from, and what it has found wrong so far. */
export interface Loading {
  env: Environment;
  stamps: FileStamps;
  mistakes: string[];
}

/** Settings, and the means to say where each was written. */
export interface Source {
  data: JsonObject;
  /** Such as "gateway.yaml:12: upstreams.tv1.url". */
  locate(path: KeyPath): string;
  /** The absolute form of a path that was written at this key. */
  resolvePath(written: string, path: KeyPath): string;
}

export function formatKey(path: KeyPath): string {
  return path
    .map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`))
    .join('')
    .slice(1);
}

/** Reads YAML, which takes in JSON. */
export function readSource(file: string, stamps: FileStamps): Source {
  const lineCounter = new LineCounter();
  const at = (offset: number): string => `${file}:${lineCounter.linePos(offset).line}`;
  const text = readText(file, stamps).replace(/\r\n?/g, '\n');
  const document = parseDocument(text, { lineCounter, merge: true, logLevel: 'silent' });
  const [error] = [...document.errors, ...document.warnings];
  if (error) throw new ConfigError([`${at(error.pos[0])}: ${describeSyntaxError(error)}`]);

  visit(document, {
    Alias(_key, alias) {
      if (!alias.resolve(document))
        throw new ConfigError([`${at(alias.range![0])}: Quote a value that begins with "*".`]);
    },
    // A long integer stays text, which an i8 takes exactly.
    Scalar(_key, scalar) {
      if (/^-?\d+$/.test(scalar.source ?? '') && Math.abs(scalar.value as number) >= 2 ** 53)
        scalar.value = scalar.source;
    },
  });
  const data: unknown = document.toJS();
  if (!isObject(data))
    throw new ConfigError([`${file}:1: The file must hold a mapping of settings, such as "version: 1".`]);
  return {
    data,
    locate: (path) => [at(offsetOf(document, path)), formatKey(path)].filter(Boolean).join(': '),
    resolvePath: (written) => resolve(dirname(file), written),
  };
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

function describeSyntaxError({ code }: YAMLError): string {
  const advice = 'Check the indentation, and quote values that hold special characters, such as "${NAME}".';
  return `Invalid YAML: ${SYNTAX_ERRORS[code] ?? advice}`;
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

/** Replaces `${NAME}` in values, after parsing, so that no secret can alter the structure. `$${` is a plain `${`. */
export function interpolate(
  source: Source,
  loading: Loading,
  isLiteral?: (path: KeyPath) => unknown,
): JsonObject {
  function substitute(name: string, path: KeyPath): string {
    const read = (): string => {
      const value = readVariable(name, loading.env, loading.stamps);
      if (value === undefined) throw new Error(`The variable ${name} is not set, nor is ${name}_FILE.`);
      return value;
    };
    return attempt(source, path, loading, read) ?? '';
  }

  function walk(value: Json, path: KeyPath): Json {
    if (isLiteral?.(path)) return value;
    if (typeof value === 'string') {
      return value.replace(/\$\$\{|\$\{(\w+)\}/g, (_text, name?: string) =>
        name ? substitute(name, path) : '${',
      );
    }
    if (Array.isArray(value)) return value.map((item, index) => walk(item, [...path, index]));
    if (!isObject(value)) return value;
    const copy: JsonObject = {};
    for (const [key, member] of Object.entries(value)) setMember(copy, key, walk(member, [...path, key]));
    return copy;
  }

  const data = walk(source.data, []) as JsonObject;
  if (loading.mistakes.length > 0) throw new ConfigError(loading.mistakes);
  return data;
}

/** Runs a step that may fail, and files its message under a key. */
export function attempt<T>(source: Source, path: KeyPath, loading: Loading, step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    if (error instanceof ConfigError) throw error;
    loading.mistakes.push(`${source.locate(path)}: ${(error as Error).message}`);
    return undefined;
  }
}
