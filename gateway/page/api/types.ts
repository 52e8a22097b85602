import type { components } from './schemas.js';

// The JSON that the gateway sends to the page. The generated schemas describe one particular ledger, the line-up of a
// site (all the upstreams that have it). These types omit that ledger's columns, so that they fit any ledger.

type Schemas = components['schemas'];

/** The description of a ledger that the page is built from: its columns, its key and its upstreams. */
export type LedgerForm = Schemas['LedgerForm'];
/** A field or label of the ledger. */
export type FormColumn = Schemas['LedgerColumn'];
/** An upstream that the page shows, with its reachability and the user's permissions on it. */
export type FormUpstream = Schemas['LedgerUpstream'];
export type ProblemJson = Schemas['Problem'];
/** The headings of a file whose header was rejected, and the columns that they can be mapped to. */
export type HeaderReportJson = Schemas['HeaderReport'];
export type AttentionItemJson = Schemas['AttentionItem'];
export type AttentionKindJson = AttentionItemJson['kind'];
export type ChangeJson = Schemas['Change'];
export type WarningJson = Schemas['SiteLineupResults']['warnings'][number];

/** Values of fields and labels, by column name. */
export type ColumnValues = Record<string, unknown>;

/** An entry with the values that were sent. `wanted` holds the desired values of a change that is waiting. */
export type EntryJson = ColumnValues &
  Pick<Schemas['SiteLineupResultEntry'], 'state' | 'checkedAt' | 'problem'> & {
    upstream?: string;
    wanted?: ColumnValues;
  };

/** An entry that was removed from the ledger, but may still be running on its upstream. */
export type EntryToStopJson = EntryJson & Pick<Schemas['SiteLineupEntryToStop'], 'removedAt' | 'removedBy'>;

/** The result for one row or entry of an apply, a dry run or a restore. */
export type ResultJson = Omit<Schemas['SiteLineupResult'], 'entry' | 'replaces'> & {
  entry: EntryJson;
  replaces?: EntryJson;
};

/** The response to an apply, a dry run or a restore. `absent` lists the entries that have no row. */
export type ResultsJson = Pick<Schemas['SiteLineupResults'], 'planId' | 'warnings'> & {
  results: ResultJson[];
  absent?: EntryJson[];
};

/** The ledger's entries and what needs attention, as `GET` on the ledger returns them. */
export interface Listing {
  entries: EntryJson[];
  toStop: EntryToStopJson[];
  attention: AttentionItemJson[];
  confirmedAt?: string;
}

export type HistoryEventJson = Omit<Schemas['SiteLineupEvent'], 'upstream'> & { upstream?: string };
