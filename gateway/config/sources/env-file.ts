import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { ConfigError, orConfigError } from '../config.js';
import { type Environment, isServiceLink, conflictingVariables } from './environment.js';
import { type FileStamps, readText } from './files.js';

/** The contents of a `.env` file. */
export interface EnvFile {
  /** The file's variables, except those that the real environment overrides. */
  variables: Record<string, string>;
  warnings: string[];
}

// Matches one entry: a line, or several lines if a quoted value spans them.
const ENTRY =
  /[^\S\n]*(?:export[^\S\n]+)?([\w.-]+)(?:[^\S\n]*=|:(?=[^\S\n]))([^\S\n]*(['"`])(?:\\\3|(?!\3)[^])*\3[^\S\n]*(?:#.*)?(?=\n)|.*)\n|.*\n/g;

// These are ignored, so that a file written for another program cannot turn off certificate verification.
const READ_BY_NODE = new Set(['NODE_OPTIONS', 'NODE_EXTRA_CA_CERTS', 'NODE_TLS_REJECT_UNAUTHORIZED']);

/**
 * Returns the path of `.env` in the working folder, if it exists. A folder of that name is ignored, since it is usually
 * a Python virtual environment.
 */
export function findEnvFile(): string | undefined {
  return statSync('.env', { throwIfNoEntry: false })?.isDirectory() === false ? resolve('.env') : undefined;
}

/**
 * Reads a file of variables, over which the real environment takes precedence. A line that dotenv would silently skip
 * or truncate is an error if it is meant for the gateway, and is otherwise ignored with a warning.
 */
export function readEnvFile(file: string, real: Environment, stamps: FileStamps): EnvFile {
  const { parse } = createRequire(import.meta.url)('dotenv') as typeof import('dotenv');
  const overridden = overriddenBy(real);
  const result: EnvFile = { variables: {}, warnings: [] };
  const mistakes: string[] = [];
  const text = orConfigError(() => readText(file, stamps)).replace(/\r\n?/g, '\n');
  let line = 1;
  for (const [entry, name, written = '', quote] of `${text}\n`.matchAll(ENTRY)) {
    const place = `${file}:${line}`;
    line += entry.split('\n').length - 1;
    if (/^\s*(?:#|$)/.test(entry) || (name && overridden.has(name))) continue;
    const error = name ? findLineError(name, written, quote !== undefined) : 'Is not of the form NAME=value.';
    if (!error) Object.assign(result.variables, parse(entry));
    // The file may be shared with other programs, whose lines must not stop the gateway.
    else if (/\b(?:NMM|GATEWAY)_/.test(name ?? entry)) mistakes.push(`${place}: ${error}`);
    else result.warnings.push(`${place}: ${error} The line is ignored.`);
  }
  if (mistakes.length > 0) throw new ConfigError(mistakes);
  return result;
}

function overriddenBy(real: Environment): Set<string> {
  return new Set(
    Object.entries(real).flatMap(([name, value]) =>
      value && !isServiceLink(name, value) ? [name, ...conflictingVariables(name, value)] : [],
    ),
  );
}

function findLineError(name: string, written: string, isQuoted: boolean): string | undefined {
  if (READ_BY_NODE.has(name)) return `${name} is for Node, and must be a real variable.`;
  if (isQuoted) return undefined;
  if (/^\s*['"`‘’“”]/.test(written))
    return `The quotes of ${name} do not enclose its value. Put one pair of straight quotes around all of it.`;
  if (/^[^#]*(?<!\s)#/.test(written))
    return `A "#" would cut the value of ${name} short. Put the value in single quotes.`;
  if (/^[^#]*\s(?:NMM|GATEWAY)_\w+=/.test(written))
    return `Another variable follows ${name}. Put each on a line of its own.`;
  return undefined;
}
