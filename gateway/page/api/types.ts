import type { components } from './schemas.js';

// The generated types are those of a site's line-up. Here they lose its own columns, so that they fit any ledger.

type Schemas = components['schemas'];

export type Form = Schemas['LedgerForm'];
export type Column = Schemas['LedgerColumn'];
export type Upstream = Schemas['LedgerUpstream'];
export type Problem = Schemas['Problem'];
export type HeaderReport = Schemas['HeaderReport'];
export type Change = Schemas['Change'];
export type Warning = Schemas['SiteLineupResults']['warnings'][number];

export type Values = Record<string, unknown>;

export type Entry = Values &
  Pick<Schemas['SiteLineupResultEntry'], 'state' | 'checkedAt' | 'problem'> & {
    upstream?: string;
    wanted?: Values;
  };

export type Result = Omit<Schemas['SiteLineupResult'], 'entry'> & { entry: Entry };

export type Results = Pick<Schemas['SiteLineupResults'], 'pruned' | 'warnings'> & {
  results: Result[];
  absent?: Entry[];
};

export type Listing = { entries: Entry[]; warnings?: Warning[] };

export type HistoryEvent = Omit<Schemas['SiteLineupEvent'], 'upstream'> & { upstream?: string };
