import { dirname, resolve } from 'node:path';
import { isObject, type Json, type JsonObject, mapValues } from '../../support/json.js';
import { ConfigError, type KeyPath } from '../config.js';
import { type Environment, readVariable } from './environment.js';
import { type FileStamps, readText } from './files.js';
import { expand, type Reference } from './references.js';
import { parseYaml } from './yaml-file.js';

/** What one load reads from, and what it has found so far. */
export interface Loading {
  env: Environment;
  stamps: FileStamps;
  mistakes: string[];
  /** Mistakes that fail `check`, and that `serve` only warns of. */
  flaws: string[];
  /** Of the config and its profiles. */
  references: Reference[];
  /** The variables that those files ask for, set or not. */
  askedFor: Set<string>;
}

/** Settings, and the means to say where each was written. */
export interface Source {
  data: JsonObject;
  /** `interpolate` fills it, and `validate` marks the settings by it. */
  references: Reference[];
  /** Keys that were written without a value, and so may be a piece of one. */
  bareKeys: Set<string>;
  /** Such as "gateway.yaml:12: upstreams.tv1.url". `shown` is the key to name, if not all of `path`. */
  locate(path: KeyPath, shown?: KeyPath): string;
  /** The absolute form of a path that was written at this key. */
  resolvePath(written: string, path: KeyPath): string;
}

export function formatKey(path: KeyPath): string {
  return path
    .map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`))
    .join('')
    .slice(1);
}

export function readSource(file: string, stamps: FileStamps): Source {
  const yaml = parseYaml(file, readText(file, stamps));
  if (!isObject(yaml.data))
    throw new ConfigError([`${file}:1: The file must hold a mapping of settings, such as "version: 1".`]);
  return {
    // A copy, so that a variable that overrides a setting leaves its aliases alone.
    data: mapTexts(yaml.data, [], (text) => text) as JsonObject,
    references: [],
    bareKeys: yaml.bareKeys,
    locate: (path, shown = path) => [yaml.lineOf(path), formatKey(shown)].filter(Boolean).join(': '),
    resolvePath: (written) => resolve(dirname(file), written),
  };
}

/** Replaces references in values, after parsing, so that no secret can alter the structure. */
export function interpolate(
  source: Source,
  loading: Loading,
  isLiteral?: (path: KeyPath) => unknown,
): JsonObject {
  function substitute(written: string, path: KeyPath): string {
    if (!written.includes('${') || isLiteral?.(path)) return written;
    const values = new Map<string, string>();
    const lookUp = (name: string): string | undefined => {
      loading.askedFor.add(name);
      const value = readVariable(name, loading.env, loading.stamps);
      if (value !== undefined) values.set(name, value);
      return value;
    };
    const text = attempt(source, path, loading, () => expand(written, lookUp));
    if (values.size > 0) source.references.push({ path, written, values, place: source.locate(path) });
    return text ?? '';
  }

  const data = mapTexts(source.data, [], substitute) as JsonObject;
  loading.references.push(...source.references);
  if (loading.mistakes.length > 0) throw new ConfigError(loading.mistakes);
  return data;
}

function mapTexts(value: Json, path: KeyPath, change: (text: string, path: KeyPath) => string): Json {
  if (typeof value === 'string') return change(value, path);
  if (Array.isArray(value)) return value.map((item, index) => mapTexts(item, [...path, index], change));
  return isObject(value)
    ? mapValues(value, (member, key) => mapTexts(member, [...path, key], change))
    : value;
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
