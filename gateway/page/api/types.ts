import type { components } from './schemas.js';

// The generated types are those of a site's line-up. Here they lose its own columns, so that they fit any ledger.

type Schemas = components['schemas'];

export type Form = Schemas['LedgerForm'];
export type Column = Schemas['LedgerColumn'];
export type Upstream = Schemas['LedgerUpstream'];
export type Problem = Schemas['Problem'];
export type HeaderReport = Schemas['HeaderReport'];
export type AttentionItem = Schemas['AttentionItem'];
export type AttentionKind = AttentionItem['kind'];
export type Change = Schemas['Change'];
export type Warning = Schemas['SiteLineupResults']['warnings'][number];

export type Values = Record<string, unknown>;

export type Entry = Values &
  Pick<Schemas['SiteLineupResultEntry'], 'state' | 'checkedAt' | 'problem'> & {
    upstream?: string;
    wanted?: Values;
  };

export type EntryToStop = Entry & Pick<Schemas['SiteLineupEntryToStop'], 'removedAt' | 'removedBy'>;

export type Result = Omit<Schemas['SiteLineupResult'], 'entry' | 'replaces'> & {
  entry: Entry;
  replaces?: Entry;
};

export type Results = Pick<Schemas['SiteLineupResults'], 'planId' | 'warnings'> & {
  results: Result[];
  absent?: Entry[];
};

export interface Listing {
  entries: Entry[];
  toStop: EntryToStop[];
  attention: AttentionItem[];
  confirmedAt?: string;
}

export type HistoryEvent = Omit<Schemas['SiteLineupEvent'], 'upstream'> & { upstream?: string };
