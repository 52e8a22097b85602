import type { Problem } from '../../problems/problem.js';
import type { BoundRow, LedgerRef } from '../bind-rows.js';
import type { Change } from '../fields.js';
import type { LedgerContents, ListedEntry } from '../ledger.js';
import type { Entry, EntryValues } from '../record.js';
import type { SendResult } from '../rules.js';

/**
 * The results that a dry run predicts for a row. `new`: no entry has its key. `known`: the entry has the same fields,
 * or has failed and can simply be replaced. `differs`: the entry has other fields.
 */
export const DRY_RUN_RESULTS = ['new', 'known', 'differs'] as const;

/** The result for one row or entry of an apply or a restore. In a plan, it is the predicted result. */
export interface EntryReport extends LedgerRef {
  result: SendResult | (typeof DRY_RUN_RESULTS)[number];
  /** The stored entry or, if none is stored, the values that were asked for. */
  entry: EntryValues & Partial<Entry>;
  /** The differences from the values that were sent earlier to the desired ones. */
  changes: Change[];
  problem?: Problem | undefined;
  /** The entry that the row moves. */
  replaces?: ListedEntry | undefined;
}

/** One row of a plan, with its predicted result. */
export interface PlanStep extends EntryReport {
  row: BoundRow;
  /** The entry that has the row's key. It may be on the list to stop, and the row then puts it back. */
  before: ListedEntry | undefined;
  /** See `Move.isLinked`. */
  isLinked?: boolean | undefined;
}

/** Whether the row brings an entry back from the list to stop. */
export const isPutBack = ({ before }: PlanStep): boolean => before?.removed !== undefined;

/** Whether something else is running under a move's new key, or may be, so that the move stores nothing. */
export function isBlockedMove({ replaces, result, entry }: EntryReport): boolean {
  return (
    replaces !== undefined && entry.state === undefined && (result === 'differs' || result === 'occupied')
  );
}

/** What an apply does. A dry run is the plan alone. */
export interface Plan {
  /** One for each row, in order. */
  steps: PlanStep[];
  /** The entries that have no row in the file, on the upstreams that the file is applied to. `prune` forgets them. */
  absent: ListedEntry[];
  prune: boolean;
  assumeRunning: boolean;
  /** The caller gave this plan's id, so nothing that has changed since may be overwritten. */
  isReviewed: boolean;
  warnings: string[];
}

/** A ledger's contents before the plan is applied. */
export interface ExistingLedger extends LedgerRef, LedgerContents {
  /** Whether the file is applied to this ledger. The others are only used for warnings and as sources of moves. */
  isChosen: boolean;
}
