import { type FieldError, type Problem, validationProblem } from '../../problems/problem.js';
import type { JsonObject } from '../../support/json.js';

/** One row of a file or one item of a list, with its values under the fields' own names. */
export interface Row {
  /** Such as "Row 7". */
  place: string;
  values: JsonObject;
  /** What its `upstream` column says. */
  upstream?: string | undefined;
  /** It is an entry of a listing, which shows a worked-out default as if it had been given. */
  isListed?: boolean;
  /** The key of the entry that it moves. Only a JSON or YAML list can give one. */
  replaces?: JsonObject;
  /** What the file calls each field. */
  headings: ReadonlyMap<string, string>;
  /** What is wrong with it before its values are looked at. */
  errors: FieldError[];
}

export interface Limits {
  nesting: number;
  /** Of one ledger. A file for a site may have this many rows for each. */
  ledgerEntries: number;
}

export interface FileRows {
  rows: Row[];
  /** What the reader had to guess. */
  warnings: string[];
  /** A warning that the encoding had to be guessed. */
  guess?: string | undefined;
}

/** A mistake in the file as a whole. */
export function fileProblem(detail: string): Problem {
  return rowsProblem([{ pointer: '', detail }]);
}

/** Each detail names its own row and column. */
export function rowsProblem(errors: FieldError[]): Problem {
  return validationProblem(errors, ({ detail }) => detail);
}

export function tooManyRows(maxRows: number): Problem {
  return fileProblem(`There are more than ${maxRows} rows (limits.ledgerEntries).`);
}

export function quoted(text: string): string {
  return JSON.stringify(text.slice(0, 60).toWellFormed());
}
