import { Problem } from '../problems/problem.js';
import type { JsonObject } from '../support/json.js';

export const STATES = ['created', 'occupied', 'unknown', 'failed'] as const;
export type State = (typeof STATES)[number];

export type Id = string | number;

/** What a caller asked for, with values in the form `STORED`. */
export interface Wish {
  fields: JsonObject;
  /** One that is null is removed from the entry, and one that is absent stays. */
  labels: JsonObject;
}

export interface Entry extends Wish {
  state: State;
  id?: Id | undefined;
  /** The upstream took a call with these very fields, or may have. A refused call must not replace them. */
  mayBeRunning: boolean;
  /** Times are in milliseconds since 1970. */
  createdAt: number;
  checkedAt: number;
  problem?: JsonObject | undefined;
}

/** A call that may have left, and whose answer is not recorded. */
export interface Attempt extends Wish {
  token: string;
  startedAt: number;
  /** When its answer is overdue. Its process has died by then. */
  dueAt: number;
}

/**
 * What is stored under one key, as JSON: ledger record format 1.
 * Attempts stand beside the entry and not in it, so that whichever of two
 * racing writes is refused can withdraw without erasing the other.
 */
export interface LedgerRecord {
  key: string;
  entry?: Entry | undefined;
  attempts: Attempt[];
}

/** The entry as far as is known: an attempt counts as a call that got no answer. */
export function currentEntry({ entry, attempts }: LedgerRecord): Entry | undefined {
  return attempts.reduce(afterSilence, entry);
}

export function afterSilence(entry: Entry | undefined, { fields, labels, startedAt }: Attempt): Entry {
  if (entry?.mayBeRunning) return entry;
  return {
    fields,
    labels: mergeLabels(entry, labels),
    state: entry?.state === 'occupied' ? 'occupied' : 'unknown',
    mayBeRunning: true,
    createdAt: entry?.createdAt ?? startedAt,
    checkedAt: entry?.checkedAt ?? startedAt,
    problem: entry?.problem,
  };
}

export function mergeLabels(entry: Entry | undefined, labels: JsonObject): JsonObject {
  if (Object.keys(labels).length === 0) return entry?.labels ?? labels;
  return Object.fromEntries(
    Object.entries({ ...entry?.labels, ...labels }).filter(([, value]) => value !== null),
  );
}

// A whole ledger is read into memory to be listed, so its entries must be bounded in size as well as in number.
const MAX_WISH_LENGTH = 8192;

export function assertKeepable(attempt: Attempt): Attempt {
  if (lengthOf(attempt.fields) + lengthOf(attempt.labels) <= MAX_WISH_LENGTH) return attempt;
  throw new Problem(
    'store-full',
    `A ledger keeps no entry whose values have over ${MAX_WISH_LENGTH} characters.`,
  );
}

function lengthOf(values: JsonObject): number {
  let length = 0;
  for (const value of Object.values(values)) {
    if (typeof value === 'string') length += value.length;
    else if (typeof value === 'object') length += JSON.stringify(value).length;
  }
  return length;
}

// A stack trace in a fault would otherwise be stored once for each entry.
const MAX_FAULT_LENGTH = 500;

export function problemToStored({ code, status, message, extras: { fault, outcome } }: Problem): JsonObject {
  return {
    code,
    status,
    detail: message,
    ...(fault && {
      fault: { code: fault.code, string: fault.string.slice(0, MAX_FAULT_LENGTH).toWellFormed() },
    }),
    ...(outcome && { outcome }),
  };
}
