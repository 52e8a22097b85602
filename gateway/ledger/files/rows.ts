import { HEAP_WEIGHT, memoryBudget, overloadedProblem, type Reservation } from '../../memory/budget.js';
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

export interface RowLimit {
  maxRows: number;
  /** The end of the message that refuses more. */
  rowLimitCause: string;
}

const PARSED_ROW_BYTES = HEAP_WEIGHT * 500;
// For its step of the plan, its report, and its part of the answer.
const PLANNED_ROW_BYTES = HEAP_WEIGHT * 2000;

/** A mistake in the file as a whole. */
export function fileProblem(detail: string): Problem {
  return rowsProblem([{ pointer: '', detail }]);
}

/** Each detail names its own row and column. */
export function rowsProblem(errors: FieldError[]): Problem {
  return validationProblem(errors, ({ detail }) => detail);
}

/** The most rows of a file for this many ledgers. */
export function findRowLimit(ledgerCount: number, { ledgerEntries }: Limits): RowLimit {
  const fitting = Math.floor(memoryBudget.maxBytes() / (PARSED_ROW_BYTES + PLANNED_ROW_BYTES) / 1000) * 1000;
  if (ledgerCount * ledgerEntries <= fitting)
    return { maxRows: ledgerCount * ledgerEntries, rowLimitCause: ' (limits.ledgerEntries).' };
  return {
    maxRows: fitting,
    rowLimitCause: `, which is too many for ${memoryBudget.describe()}. Apply fewer at a time, or give the gateway more memory.`,
  };
}

export function tooManyRows({ maxRows, rowLimitCause }: RowLimit): Problem {
  return fileProblem(`There are more than ${maxRows} rows${rowLimitCause}`);
}

/** Reserves for rows that have just been read. They are in memory already, so only their plan can wait its turn. */
export function reserveRows(rows: Row[], memory: Reservation): Promise<void> | undefined {
  if (!memory.tryReserve(rows.length * PARSED_ROW_BYTES)) throw overloadedProblem();
  return memory.reserve(rows.length * PLANNED_ROW_BYTES);
}

export function quoted(text: string): string {
  return JSON.stringify(text.slice(0, 60).toWellFormed());
}
