import type { Problem } from '../problems/problem.js';
import type { BoundRow, Placed } from './bind-rows.js';
import type { Change } from './fields.js';
import type { Listed } from './ledger.js';
import type { Entry, Values } from './record.js';
import type { Result } from './rules.js';

export const FORECASTS = ['new', 'known', 'differs'] as const;

/** What became of one row or entry, or in a plan what it would meet. */
export interface Report extends Placed {
  result: Result | (typeof FORECASTS)[number];
  /** What the ledger holds. Where it holds nothing, what was asked for. */
  entry: Values & Partial<Entry>;
  /** From what was sent to what is wanted. */
  changes: Change[];
  problem?: Problem | undefined;
}

export interface Step extends Report {
  row: BoundRow;
  before: Listed | undefined;
}

/** What an apply does. A dry run is the plan alone. */
export interface Plan {
  /** One for each row, in order. */
  steps: Step[];
  /** The entries that the file lacks, of the upstreams that it names. */
  absent: Listed[];
  prune: boolean;
  warnings: string[];
}

export interface Existing extends Placed {
  entries: readonly Listed[];
  /** Whether the file is applied to it. The others only count for warnings. */
  isChosen: boolean;
}
