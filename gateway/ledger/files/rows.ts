import { HEAP_WEIGHT, memoryBudget, overloadedProblem, type Reservation } from '../../memory/budget.js';
import { type FieldError, type Problem, validationProblem } from '../../problems/problem.js';
import type { JsonObject } from '../../support/json.js';

/** One row of a file or one item of a list, with its values under the fields' own names. */
export interface Row {
  /** Where the row is, for messages, such as "Row 7". */
  place: string;
  values: JsonObject;
  /** What its `upstream` column says. */
  upstream?: string | undefined;
  /** The row comes from a ledger's listing, which shows computed defaults as if they had been given. */
  isListed?: boolean;
  /** The key of the entry that it moves. Only a JSON or YAML list can give one. */
  replaces?: JsonObject;
  /** The file's heading for each field, by the field's name. */
  headings: ReadonlyMap<string, string>;
  /** The mistakes found while parsing the row, before its values are validated. */
  errors: FieldError[];
}

/** The settings that limit what a file may contain. */
export interface FileLimits {
  nesting: number;
  /** The most entries of one ledger. A file for several upstreams may have this many rows for each. */
  ledgerEntries: number;
}

/** The rows that were read from a file, with any warnings. */
export interface FileRows {
  rows: Row[];
  /** What the reader had to guess. */
  warnings: string[];
  /** A warning that the encoding had to be guessed. */
  guess?: string | undefined;
}

/** The most rows that a file may have, and the reason to give when it has more. */
export interface RowLimit {
  maxRows: number;
  /** The end of the message that refuses more. */
  rowLimitCause: string;
}

const PARSED_ROW_BYTES = HEAP_WEIGHT * 500;
// This covers a row's step in the plan, its report, and its part of the response.
const PLANNED_ROW_BYTES = HEAP_WEIGHT * 2000;

/** Returns the validation problem for a mistake in the file as a whole, and not in one row. */
export function fileProblem(detail: string): Problem {
  return rowsProblem([{ pointer: '', detail }]);
}

/** Returns the validation problem for mistakes in rows. Each error's detail must name its own row and column. */
export function rowsProblem(errors: FieldError[]): Problem {
  return validationProblem(errors, ({ detail }) => detail);
}

/** Returns the most rows of a file for this many ledgers, as `limits.ledgerEntries` and the memory budget allow. */
export function findRowLimit(ledgerCount: number, { ledgerEntries }: FileLimits): RowLimit {
  const fitting = Math.floor(memoryBudget.maxBytes() / (PARSED_ROW_BYTES + PLANNED_ROW_BYTES) / 1000) * 1000;
  if (ledgerCount * ledgerEntries <= fitting)
    return { maxRows: ledgerCount * ledgerEntries, rowLimitCause: ' (limits.ledgerEntries).' };
  return {
    maxRows: fitting,
    rowLimitCause: `, which is too many for ${memoryBudget.describe()}. Apply fewer at a time, or give the gateway more memory.`,
  };
}

export function tooManyRowsProblem({ maxRows, rowLimitCause }: RowLimit): Problem {
  return fileProblem(`There are more than ${maxRows} rows${rowLimitCause}`);
}

/**
 * Reserves for rows that have just been parsed. It must run in the same tick, or the files of many requests could all
 * be parsed before the first is refused.
 */
export function reserveParsedRows(file: FileRows, memory: Reservation): FileRows {
  if (!memory.tryReserve(file.rows.length * PARSED_ROW_BYTES)) throw overloadedProblem();
  return file;
}

/** Reserves for the plan of these rows. */
export function reserveRows(rows: Row[], memory: Reservation): Promise<void> | undefined {
  return memory.reserve(rows.length * PLANNED_ROW_BYTES);
}

/** Quotes a user's text for a message, truncated to 60 characters. */
export function quoted(text: string): string {
  return JSON.stringify(text.slice(0, 60).toWellFormed());
}
