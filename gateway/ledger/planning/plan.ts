import type { Problem } from '../../problems/problem.js';
import type { BoundRow, Placed } from '../bind-rows.js';
import type { Change } from '../fields.js';
import type { LedgerContents, Listed } from '../ledger.js';
import type { Entry, EntryValues } from '../record.js';
import type { Result } from '../rules.js';

export const FORECASTS = ['new', 'known', 'differs'] as const;

/** What became of one row or entry, or in a plan what it would meet. */
export interface Report extends Placed {
  result: Result | (typeof FORECASTS)[number];
  /** What the ledger holds. Where it holds nothing, what was asked for. */
  entry: EntryValues & Partial<Entry>;
  /** From what was sent to what is wanted. */
  changes: Change[];
  problem?: Problem | undefined;
  /** The entry that the row moves. */
  replaces?: Listed | undefined;
}

/** One row of a plan. */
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
  /** The entries that the file lacks, of the upstreams that it names. */
  absent: Listed[];
  prune: boolean;
  assumeRunning: boolean;
  /** The caller gave this plan's id, so nothing that has changed since may be overwritten. */
  isReviewed: boolean;
  warnings: string[];
}

/** A ledger as it is before the plan. */
export interface Existing extends Placed, LedgerContents {
  /** Whether the file is applied to it. The others only count for warnings. */
  isChosen: boolean;
}
