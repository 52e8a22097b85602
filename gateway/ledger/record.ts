import { Problem } from '../problems/problem.js';
import type { JsonObject } from '../support/json.js';

// Ledger record format 3. Format 2 has no `confirmation`, `doubt`, `isProblemOfSingleWrite` or `removed`.
// Format 1 also has no `wanted`, `leftOut`, `keepsWanted`, `removals` or `excess`.

export const STATES = ['created', 'occupied', 'unknown', 'failed'] as const;
type State = (typeof STATES)[number];

export type Id = string | number;

/** What a row or a request asks for, in the form `STORED`. */
export interface EntryValues {
  fields: JsonObject;
  labels: JsonObject;
  /** The `defaultFrom` fields that were not given. They are worked out again at each sending. */
  leftOut: string[];
}

/** One item of a ledger. Its own fields and labels are those that were sent to the upstream. */
export interface Entry extends EntryValues {
  /** The values that take over once these have stopped running. */
  wanted?: EntryValues | undefined;
  state: State;
  id?: Id | undefined;
  /** The upstream took a call with these very fields, or may have. A refused call must not replace them. */
  mayBeRunning: boolean;
  /** Times are in milliseconds since 1970. */
  createdAt: number;
  checkedAt: number;
  problem?: JsonObject | undefined;
  /** The problem is that of a single write or a move, whose caller was told, and not of what the entry wants. */
  isProblemOfSingleWrite?: true | undefined;
  /** When the upstream last created it or said that it exists, and in which epoch (see attention/outages.ts). */
  confirmation?: { at: number; epoch: number } | undefined;
  /** A call whose answer was lost may have deleted it, or may have put other fields in its place. */
  doubt?: 'deleted' | 'replaced' | undefined;
}

/** Who took an entry out of the ledger, and when. */
export interface Removal {
  at: number;
  by: string;
}

/** A call that may have left, and whose answer is not recorded. */
export interface OpenCall {
  token: string;
  startedAt: number;
  /** When its answer is overdue. Its process has died by then. */
  dueAt: number;
}

export interface Attempt extends OpenCall, EntryValues {
  /** The entry says what is wanted. Without this it is a single write, which becomes wanted only if it is taken. */
  keepsWanted?: boolean;
}

/**
 * What is stored under one key. Attempts stand beside the entry and not in it, so that whichever of two racing
 * writes is refused can withdraw without erasing the other.
 */
export interface LedgerRecord {
  key: string;
  entry?: Entry | undefined;
  attempts: Attempt[];
  /** Calls that delete on the upstream what the entry created. */
  removals?: OpenCall[] | undefined;
  /** Set while it is on the list to stop: it is no longer wanted, but may still be running. */
  removed?: Removal | undefined;
  /** What it counts towards `limits.ledgerCharacters`. */
  excess?: number | undefined;
}

// A stack trace in a fault would otherwise be stored once for each entry.
const MAX_TEXT_LENGTH = 500;

export const clip = (text: string): string =>
  text.length <= MAX_TEXT_LENGTH ? text : `${text.slice(0, MAX_TEXT_LENGTH - 1).toWellFormed()}…`;

/** Thousands of these are kept, so its texts are copies: a slice would keep the whole reply in memory. */
export function shortenProblem({ code, message, extras }: Problem): Problem {
  const fault = extras.fault && { ...extras.fault, string: structuredClone(clip(extras.fault.string)) };
  return new Problem(code, structuredClone(clip(message)), { ...extras, fault });
}

export function problemToStored({ code, status, message, extras: { fault, outcome } }: Problem): JsonObject {
  return {
    code,
    status,
    detail: message,
    ...(fault && { fault: { code: fault.code, string: fault.string } }),
    ...(outcome && { outcome }),
  };
}
