import { ENTRY_MEMBERS, type LedgerSpec } from '../../operations/ledger-spec.js';
import type { Parameter } from '../../operations/operation.js';
import { type FieldError, MAX_FIELD_ERRORS, Problem } from '../../problems/problem.js';
import { type JsonObject, ownMember } from '../../support/json.js';
import { didYouMean, simplifyName } from '../../support/suggest.js';
import { bindWish, type BoundWish, inputOf } from '../wishes.js';

/** One row of a file or one item of a list, with its values under the fields' own names. */
export interface Row {
  /** Such as "Row 7". */
  place: string;
  values: JsonObject;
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

/** Validates every row, and throws with the row and column of each mistake. */
export function bindRows(rows: Row[], spec: LedgerSpec, { nesting }: Limits): BoundWish[] {
  const errors: FieldError[] = [];
  const wishes: BoundWish[] = [];
  const places = new Map<string, string>();
  for (const [index, row] of rows.entries()) {
    const rowErrors = [...row.errors];
    try {
      const wish = bindWish(spec, inputOf(row.values), nesting);
      const detail = `Has the same ${spec.key.map(({ name }) => name).join(' and ')} as ${places.get(wish.key)?.toLowerCase()}.`;
      if (places.has(wish.key)) rowErrors.push({ pointer: spec.key[0]!.pointer, detail });
      else places.set(wish.key, row.place);
      wishes.push(wish);
    } catch (error) {
      if (!(error instanceof Problem && error.extras.errors)) throw error;
      // A row that could not be read would lack every field too.
      if (!rowErrors.some(({ pointer }) => pointer === ''))
        rowErrors.push(...error.extras.errors.map((each) => withValue(each, row)));
    }
    errors.push(...rowErrors.map((error) => locate(error, row, index)));
    if (errors.length >= MAX_FIELD_ERRORS) break;
  }
  if (errors.length > 0) throw rowsProblem(errors);
  return wishes;
}

function locate({ pointer, detail }: FieldError, { place, headings }: Row, index: number): FieldError {
  const name = pointer.split('/')[1];
  const column = name === undefined ? '' : `, column ${quoted(headings.get(name) ?? name)}`;
  return { pointer: `/${index}${pointer}`, detail: `${place}${column}: ${detail}` };
}

/** A spreadsheet may show 1234 and save 1.234. */
function withValue({ pointer, detail }: FieldError, { values }: Row): FieldError {
  const value = ownMember(values, pointer.slice(1));
  return { pointer, detail: typeof value === 'string' ? `${detail} It is ${quoted(value)}.` : detail };
}
