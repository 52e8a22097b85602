import { dirname, resolve } from 'node:path';
import { isObject, type Json, type JsonObject, mapValues } from '../../support/json.js';
import { ConfigError, type KeyPath } from '../config.js';
import { applyEnvironment, type Environment, VARIABLES } from './environment.js';
import { type FileStamps, readText } from './files.js';
import type { Reference } from './references.js';
import { parseYaml } from './yaml-file.js';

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
  /** The variable that has set this key over the file, if any. */
  variableAt(path: KeyPath): string | undefined;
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
    variableAt: () => undefined,
  };
}

/** Lays the variables over the config file, if there is one. */
export function withVariables(file: Source | undefined, env: Environment, stamps: FileStamps): Source {
  const data = file?.data ?? {};
  const variableAt = applyEnvironment(data, env, stamps);
  return {
    data,
    references: [],
    bareKeys: file?.bareKeys ?? new Set(),
    locate: (path, shown) => variableAt(path) ?? file?.locate(path, shown) ?? nameWithoutFile(path),
    resolvePath: (written, path) =>
      file && !variableAt(path) ? file.resolvePath(written, path) : resolve(written),
    variableAt,
  };
}

function nameWithoutFile(path: KeyPath): string {
  const key = formatKey(path).replace('.default', '.*');
  return Object.keys(VARIABLES).find((name) => VARIABLES[name]!.key === key) ?? formatKey(path);
}

export function mapTexts(value: Json, path: KeyPath, change: (text: string, path: KeyPath) => string): Json {
  if (typeof value === 'string') return change(value, path);
  if (Array.isArray(value)) return value.map((item, index) => mapTexts(item, [...path, index], change));
  return isObject(value)
    ? mapValues(value, (member, key) => mapTexts(member, [...path, key], change))
    : value;
}
