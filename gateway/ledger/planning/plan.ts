import type { Problem } from '../../problems/problem.js';
import type { BoundRow, Placed } from '../bind-rows.js';
import type { Change } from '../fields.js';
import type { LedgerContents, Listed } from '../ledger.js';
import type { Entry, EntryValues } from '../record.js';
import type { Result } from '../rules.js';

/**
 * The results that a dry run predicts for a row. `new`: no entry has its key. `known`: the entry has the same fields,
 * or has failed and can simply be replaced. `differs`: the entry has other fields.
 */
export const FORECASTS = ['new', 'known', 'differs'] as const;

/** The result for one row or entry of an apply or a restore. In a plan, it is the predicted result. */
export interface Report extends Placed {
  result: Result | (typeof FORECASTS)[number];
  /** The stored entry or, if none is stored, the values that were asked for. */
  entry: EntryValues & Partial<Entry>;
  /** The differences from the values that were sent earlier to the desired ones. */
  changes: Change[];
  problem?: Problem | undefined;
  /** The entry that the row moves. */
  replaces?: Listed | undefined;
}

/** One row of a plan, with its predicted result. */
export interface Step extends Report {
  row: BoundRow;
  /** The entry that has the row's key. It may be on the list to stop, and the row then puts it back. */
  before: Listed | undefined;
  /** See `Move.isLinked`. */
  isLinked?: boolean | undefined;
}

/** Whether the row brings an entry back from the list to stop. */
export const isPutBack = ({ before }: Step): boolean => before?.removed !== undefined;

/** What an apply does. A dry run is the plan alone. */
export interface Plan {
  /** One for each row, in order. */
  steps: Step[];
  /** The entries that have no row in the file, on the upstreams that the file is applied to. `prune` forgets them. */
  absent: Listed[];
  prune: boolean;
  assumeRunning: boolean;
  /** The caller gave this plan's id, so nothing that has changed since may be overwritten. */
  isReviewed: boolean;
  warnings: string[];
}

/** A ledger's contents before the plan is applied. */
export interface ExistingLedger extends Placed, LedgerContents {
  /** Whether the file is applied to this ledger. The others are only used for warnings and as sources of moves. */
  isChosen: boolean;
}
