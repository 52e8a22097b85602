import { Problem } from '../problems/problem.js';
import type { JsonObject } from '../support/json.js';

// These types describe what is stored, in ledger record format 3, so renaming a property needs a migration. Format 2
// has no `confirmation`, `doubt`, `isProblemOfSingleWrite` or `removed`. Format 1 also has no `wanted`, `leftOut`,
// `keepsWanted`, `removals` or `excess`.

/**
 * The states of an entry. `created`: the upstream accepted it. `occupied`: the upstream already had something else
 * under its key. `unknown`: it may or may not be running. `failed`: it was rejected, or has not been sent.
 */
export const STATES = ['created', 'occupied', 'unknown', 'failed'] as const;
type EntryState = (typeof STATES)[number];

/** The id that the upstream returned when it created an entry. */
export type EntryId = string | number;

/** The values that a row or a request asks for, in `STORED_FORM`. */
export interface EntryValues {
  /** The route's fields, which are sent to the upstream. */
  fields: JsonObject;
  /** Values that are only stored and never sent, such as a channel's name. */
  labels: JsonObject;
  /** The names of the `defaultFrom` fields that were omitted. Their defaults are computed again for each call. */
  leftOut: string[];
}

/** One item of a ledger. Its own fields and labels are those that were sent to the upstream. */
export interface Entry extends EntryValues {
  /** The desired values, if they differ from those sent. They take over once the sent ones have stopped running. */
  wanted?: EntryValues | undefined;
  state: EntryState;
  id?: EntryId | undefined;
  /** The upstream accepted a call with exactly these fields, or may have. A rejected call must not replace them. */
  mayBeRunning: boolean;
  /** Times are in milliseconds since 1970. */
  createdAt: number;
  checkedAt: number;
  /** Why the last call did not succeed, as `problemToStored` returns it. */
  problem?: JsonObject | undefined;
  /**
   * The problem comes from a move or a single write (a request to the route itself), whose caller has been told. It
   * does not mean that the entry's desired values failed.
   */
  isProblemOfSingleWrite?: true | undefined;
  /** When the upstream last created it or said that it exists, and in which epoch (see attention/outages.ts). */
  confirmation?: { at: number; epoch: number } | undefined;
  /** A call whose reply was lost may have deleted the entry on the upstream, or replaced it with other fields. */
  doubt?: 'deleted' | 'replaced' | undefined;
}

/** Who took an entry out of the ledger, and when. */
export interface Removal {
  at: number;
  by: string;
}

/** A call that may have been sent, and whose reply has not been recorded. */
export interface OpenCall {
  token: string;
  startedAt: number;
  /** When the reply is overdue. If the call is still open by then, the process that sent it must have died. */
  dueAt: number;
}

/** An open call that creates an entry on the upstream, with the values that it sends. */
export interface Attempt extends OpenCall, EntryValues {
  /**
   * The entry already holds the desired values, and the reply must not change them. Otherwise the call is a single
   * write or a move, whose values become the desired ones only if the upstream accepts them.
   */
  keepsWanted?: boolean;
}

/**
 * What is stored under one entry key. Attempts are stored beside the entry and not in it, so that when two writes race,
 * the rejected one can be withdrawn without erasing the other.
 */
export interface LedgerRecord {
  key: string;
  entry?: Entry | undefined;
  attempts: Attempt[];
  /** The open calls that delete this entry on the upstream. */
  removals?: OpenCall[] | undefined;
  /** Set while it is on the list to stop: it is no longer wanted, but may still be running. */
  removed?: Removal | undefined;
  /** How many characters the record counts towards `limits.ledgerCharacters`. */
  excess?: number | undefined;
}

// A stack trace in a fault would otherwise be stored once for each entry.
const MAX_TEXT_LENGTH = 500;

/** Truncates a text to the length that a ledger stores, ending it with an ellipsis if it was longer. */
export const truncateText = (text: string): string =>
  text.length <= MAX_TEXT_LENGTH ? text : `${text.slice(0, MAX_TEXT_LENGTH - 1).toWellFormed()}…`;

/**
 * Returns a copy of a problem with its message and fault text truncated. The strings are cloned, because thousands of
 * these may be retained and a slice would keep the whole reply in memory.
 */
export function shortenProblem({ code, message, extras }: Problem): Problem {
  const fault = extras.fault && {
    ...extras.fault,
    string: structuredClone(truncateText(extras.fault.string)),
  };
  return new Problem(code, structuredClone(truncateText(message)), { ...extras, fault });
}

/** Converts a problem to the JSON that is stored in `Entry.problem`. */
export function problemToStored({ code, status, message, extras: { fault, outcome } }: Problem): JsonObject {
  return {
    code,
    status,
    detail: message,
    ...(fault && { fault: { code: fault.code, string: fault.string } }),
    ...(outcome && { outcome }),
  };
}
