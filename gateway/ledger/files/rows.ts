import { ENTRY_MEMBERS, type LedgerSpec } from '../../operations/ledger-spec.js';
import type { Parameter } from '../../operations/operation.js';
import { type FieldError, MAX_FIELD_ERRORS, Problem } from '../../problems/problem.js';
import { type JsonObject } from '../../support/json.js';
import { didYouMean, simplifyName } from '../../support/suggest.js';

/** One row of a file or one item of a list, with its values under the fields' own names. */
export interface Row {
  /** Such as "Row 7". */
  place: string;
  values: JsonObject;
  /** What its `upstream` column says. */
  upstream?: string | undefined;
  /** It is an entry of a listing, which shows a worked-out default as if it had been given. */
  isListed?: boolean;
  /** What the file calls each field. */
  headings: ReadonlyMap<string, string>;
  /** What is wrong with it before its values are looked at. */
  errors: FieldError[];
}

export interface Limits {
  nesting: number;
  ledgerEntries: number;
}

/** The columns that a file may have, by their names without case or separators. Those of a listing are passed over. */
export type Columns = ReadonlyMap<string, Parameter | 'passed over'>;

export function columnsOf({ columns, idName }: LedgerSpec): Columns {
  return new Map<string, Parameter | 'passed over'>([
    ...ENTRY_MEMBERS.concat(idName ?? []).map((name) => [simplifyName(name), 'passed over'] as const),
    ...columns.map((field) => [simplifyName(field.name), field] as const),
  ]);
}

export function unknownColumn(heading: string, columns: Columns): string {
  const names = [...columns.values()].flatMap((field) => (field === 'passed over' ? [] : field.name));
  return `Is not a known column.${didYouMean(heading, names) || ` The columns are ${names.join(', ')}.`}`;
}

/** A mistake in the file as a whole. */
export function fileProblem(detail: string): Problem {
  return rowsProblem([{ pointer: '', detail }]);
}

export function rowsProblem(allErrors: FieldError[]): Problem {
  const errors = allErrors.slice(0, MAX_FIELD_ERRORS);
  const summary = errors.slice(0, 3).map(({ detail }) => detail);
  if (errors.length > 3) summary.push('See "errors" for the rest.');
  return new Problem('validation-failed', summary.join(' '), { errors });
}

export function tooManyRows({ ledgerEntries }: Limits): Problem {
  return fileProblem(`There are more than ${ledgerEntries} rows (limits.ledgerEntries).`);
}

export function quoted(text: string): string {
  return JSON.stringify(text.slice(0, 60).toWellFormed());
}
