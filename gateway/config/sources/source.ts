import { dirname, resolve } from 'node:path';
import { isObject, type Json, type JsonObject, mapValues } from '../../support/json.js';
import { ConfigError, type KeyPath } from '../config.js';
import { applyEnvironment, type Environment, VARIABLES } from './environment.js';
import { type FileStamps, readText } from './files.js';
import type { Reference } from './references.js';
import { parseYaml } from './yaml-file.js';

/** Unvalidated settings from a file or the environment, with functions that say where each one was written. */
export interface Source {
  data: JsonObject;
  /** The settings that refer to variables. `interpolate` fills this list, and `validate` uses it to mark secrets. */
  references: Reference[];
  /** Keys that were written without a value. Such a key may be a fragment of a secret, so errors do not quote it. */
  bareKeys: Set<string>;
  /** Describes a location, such as "gateway.yaml:12: upstreams.tv1.url". `shown` is a shorter key to print. */
  locate(path: KeyPath, shown?: KeyPath): string;
  /** Makes a file path absolute, relative to where the setting at `path` was written. */
  resolvePath(written: string, path: KeyPath): string;
  /** Returns the name of the environment variable that overrides this setting, if any. */
  variableAt(path: KeyPath): string | undefined;
}

/** Formats the path to a setting for messages, such as "upstreams.tv1.routes[0].call". */
export function formatKey(path: KeyPath): string {
  return path
    .map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`))
    .join('')
    .slice(1);
}

/** Reads and parses a YAML or JSON file of settings, without validating them. */
export function readSource(file: string, stamps: FileStamps): Source {
  const yaml = parseYaml(file, readText(file, stamps));
  if (!isObject(yaml.data))
    throw new ConfigError([`${file}:1: The file must hold a mapping of settings, such as "version: 1".`]);
  return {
    // The data is copied, so that overriding a setting with a variable does not change its YAML aliases too.
    data: mapTexts(yaml.data, [], (text) => text) as JsonObject,
    references: [],
    bareKeys: yaml.bareKeys,
    locate: (path, shown = path) => [yaml.lineOf(path), formatKey(shown)].filter(Boolean).join(': '),
    resolvePath: (written) => resolve(dirname(file), written),
    variableAt: () => undefined,
  };
}

/** Returns a source in which the environment variables override the config file's settings, if there is a file. */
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

/** Returns a deep copy of a JSON value in which each string is replaced by the result of `change`. */
export function mapTexts(value: Json, path: KeyPath, change: (text: string, path: KeyPath) => string): Json {
  if (typeof value === 'string') return change(value, path);
  if (Array.isArray(value)) return value.map((item, index) => mapTexts(item, [...path, index], change));
  return isObject(value)
    ? mapValues(value, (member, key) => mapTexts(member, [...path, key], change))
    : value;
}
