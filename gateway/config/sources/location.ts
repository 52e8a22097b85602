import type { JsonObject } from '../../support/json.js';
import { ConfigError, type KeyPath } from '../config.js';
import { type Environment, readVariable } from './environment.js';
import { type FileStamps, readSecret } from './files.js';
import { expand, type Reference } from './references.js';
import { mapTexts, type Source } from './source.js';

/** The state of one load of the configuration: its inputs, and the errors and references found so far. */
export interface LoadState {
  env: Environment;
  stamps: FileStamps;
  /** Errors that make the load fail. */
  mistakes: string[];
  /** Errors that make `check` fail, but that `serve` only warns about. */
  toleratedMistakes: string[];
  /** The settings of the config and its profiles that refer to variables. */
  references: Reference[];
  /** The names of the variables that those files refer to, whether or not they are set. */
  referencedVariables: Set<string>;
}

/** Points to one setting of the config or a profile during a load, so that errors name the file, line and key. */
export class Location {
  constructor(
    readonly source: Source,
    readonly loading: LoadState,
    readonly path: KeyPath = [],
  ) {}

  /** Returns the location of a setting nested inside this one. */
  at(...steps: KeyPath): Location {
    return new Location(this.source, this.loading, [...this.path, ...steps]);
  }

  /** The location as text, such as "gateway.yaml:12: upstreams.tv1.url". */
  get place(): string {
    return this.source.locate(this.path);
  }

  /** Records an error at this location, without throwing. A tolerated error makes only `check` fail. */
  reportError(message: string, isTolerated = false): void {
    this.loading[isTolerated ? 'toleratedMistakes' : 'mistakes'].push(`${this.place}: ${message}`);
  }

  /** Runs a step. If it throws anything but a ConfigError, records the message here and returns undefined. */
  attempt<T>(step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      if (error instanceof ConfigError) throw error;
      this.reportError((error as Error).message);
      return undefined;
    }
  }

  resolvePath(written: string): string {
    return this.source.resolvePath(written, this.path);
  }

  readSecret(file: string): string {
    return readSecret(this.resolvePath(file), this.loading.stamps);
  }
}

/**
 * Returns the source's settings with `${NAME}` references replaced by their values. This happens after parsing, so that
 * no secret can alter the YAML structure.
 */
export function interpolate(root: Location): JsonObject {
  const { source, loading } = root;
  function substitute(written: string, path: KeyPath): string {
    if (!written.includes('${') || source.variableAt(path)) return written;
    const values = new Map<string, string>();
    const lookUp = (name: string): string | undefined => {
      loading.referencedVariables.add(name);
      const value = readVariable(name, loading.env, loading.stamps);
      if (value !== undefined) values.set(name, value);
      return value;
    };
    const text = root.at(...path).attempt(() => expand(written, lookUp));
    if (values.size > 0) source.references.push({ path, written, values, place: source.locate(path) });
    return text ?? '';
  }

  const data = mapTexts(source.data, [], substitute) as JsonObject;
  loading.references.push(...source.references);
  if (loading.mistakes.length > 0) throw new ConfigError(loading.mistakes);
  return data;
}
