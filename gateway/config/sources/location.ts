import type { JsonObject } from '../../support/json.js';
import { ConfigError, type KeyPath } from '../config.js';
import { type Environment, readVariable } from './environment.js';
import { type FileStamps, readSecret } from './files.js';
import { expand, type Reference } from './references.js';
import { mapTexts, type Source } from './source.js';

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

/** A key of the config or of a profile, during a load. Its mistakes are filed under the place where it was written. */
export class Location {
  constructor(
    readonly source: Source,
    readonly loading: Loading,
    readonly path: KeyPath = [],
  ) {}

  at(...steps: KeyPath): Location {
    return new Location(this.source, this.loading, [...this.path, ...steps]);
  }

  get place(): string {
    return this.source.locate(this.path);
  }

  complain(message: string, isTolerated = false): void {
    this.loading[isTolerated ? 'flaws' : 'mistakes'].push(`${this.place}: ${message}`);
  }

  /** Runs a step that may fail, and complains with its message. */
  attempt<T>(step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      if (error instanceof ConfigError) throw error;
      this.complain((error as Error).message);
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

/** Replaces references in values, after parsing, so that no secret can alter the structure. */
export function interpolate(root: Location): JsonObject {
  const { source, loading } = root;
  function substitute(written: string, path: KeyPath): string {
    if (!written.includes('${') || source.variableAt(path)) return written;
    const values = new Map<string, string>();
    const lookUp = (name: string): string | undefined => {
      loading.askedFor.add(name);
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
