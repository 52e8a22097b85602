export type Values = Record<string, unknown>;
export interface Column {
  name: string;
  type: 'string' | 'integer' | 'number' | 'boolean' | 'json';
  isLabel: boolean;
  isRequired: boolean;
  isWorkedOut: boolean;
  description?: string;
  default?: unknown;
  example?: unknown;
  enum?: unknown[];
  minimum?: number;
  maximum?: number;
  maxLength?: number;
}
export interface Upstream {
  name: string;
  state: 'unknown' | 'up' | 'down';
  detail?: string;
  isPlaylistOpen: boolean;
}
export interface Form {
  path: string;
  isSite: boolean;
  siteSize: number;
  mayWrite: boolean;
  columns: Column[];
  key: string[];
  playlist?: { host: string; port: string; rtp?: string };
  upstreams: Upstream[];
}
export interface Problem {
  code: string;
  status: number;
  detail: string;
  errors?: { pointer: string; detail: string }[];
  fault?: { string: string };
  outcome?: string;
}
export type Entry = Values & {
  state?: 'created' | 'occupied' | 'unknown' | 'failed';
  upstream?: string;
  checkedAt?: string;
  problem?: Problem;
  wanted?: Values;
};
export interface Change {
  field: string;
  from: unknown;
  to: unknown;
}
export interface Result {
  result: 'new' | 'known' | 'differs' | 'created' | 'present' | 'occupied' | 'failed' | 'unknown';
  entry: Entry;
  changes: Change[];
  problem?: Problem;
}
export type Warning = string | { detail: string };
export interface Results {
  results: Result[];
  absent: Entry[];
  pruned: boolean;
  warnings?: Warning[];
}
export interface Listing {
  entries: Entry[];
  warnings?: Warning[];
}
export interface HistoryEvent {
  at: string;
  by: string;
  action: 'created' | 'restored' | 'changed' | 'wanted' | 'failed' | 'forgotten' | 'adopted';
  key: Values;
  changes: Change[];
  upstream?: string;
}
