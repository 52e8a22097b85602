import type { FieldError, HeaderReport } from '../../../problems/problem.js';
import type { KnownColumns } from '../columns.js';
import type { FileRows } from '../rows.js';

// What passes between the gateway and the process that reads a workbook.

/** The workbook that the gateway asks the reader process to read. */
export interface ReadRequest {
  bytes: Uint8Array;
  sheet: string | undefined;
  columns: KnownColumns;
  /** The most resident memory that the process may use. */
  memoryBytes: number;
}

/** The workbook's rows, or the errors for which it was rejected. */
export type ReadResult = FileRows | { errors: FieldError[]; header: HeaderReport | undefined };

/** The process has grown to this much resident memory, and is still reading. */
export interface UsageMessage {
  kind: 'usage';
  residentBytes: number;
}

/** The last message of the reader process, which says how the reading ended. */
export type FinalMessage =
  /** A `ReadResult`, serialized by the worker so that its size is known before the gateway has to hold it. */
  { kind: 'result'; serialized: Uint8Array } | { kind: 'out-of-memory' } | { kind: 'bug'; error: unknown };
