import type { Config } from '../config/config.js';
import type { EventGroup, HistoryPosition } from './history.js';

export type KeyLimits = Config['idempotency'];

/** The right to send a write. Exactly one of the two must follow. Neither rejects. */
export interface Claim {
  state: 'claimed';
  /** Records the answer for every later request with this key. */
  finish(answer: string): Promise<void>;
  /** Frees the key, because nothing was sent. */
  release(): Promise<void>;
}

export type KeyState =
  | Claim
  | { state: 'full' }
  | { state: 'running' | 'interrupted'; fingerprint: string }
  | { state: 'answered'; fingerprint: string; answer: string };

export interface KeyStore {
  /**
   * Claims a free key in one atomic step, or says what became of it. Rejects with `store-full` only if the key
   * is known to be free, and else with `store-unavailable`.
   */
  claim(id: string, fingerprint: string, limits: KeyLimits): Promise<KeyState>;
}

/** An object comes back as it is from memory, and as its JSON from elsewhere. It must never be changed. */
export type Stored = string | object;

export interface Table {
  get(key: string): Stored | undefined;
  set(key: string, value: Stored): void;
  delete(key: string): void;
}

/** One ledger, inside a transaction. */
export interface Tables {
  entries: Table;
  /** Entries that were removed, and may still be running on the upstream. They do not count as entries. */
  toStop: Table;
  /** The keys of the entries, by the id that the upstream gave. */
  ids: Table;
  /** What holds for the ledger as a whole. */
  notes: Table;
  /** Adds to the history. Consecutive events that name the same `group` are kept as one group. */
  log(event: Stored, group?: string): void;
}

export type ListedTable = 'entries' | 'toStop';

export interface Head extends Pick<HistoryPosition, 'events' | 'repeats'> {
  count: number;
  /** Differs after every change by any process. */
  revision: string;
}

/**
 * A ledger is named by any text, or by the `ledgerId` of that text. Each method rejects with a Problem,
 * `store-unavailable` or `store-full`, that names the cause.
 */
export interface LedgerStore {
  /**
   * Applies a change whole or not at all, and resolves when it is durable. `change` may run more than once, so
   * it must touch nothing but the tables. A change that adds an entry beyond `maxEntries` is `store-full`.
   */
  update<T>(ledger: string, maxEntries: number, change: (tables: Tables) => T): Promise<T>;
  /**
   * Changes a ledger and puts it in the place of another, in one step. Returns false, and does nothing, if the first
   * has no entries or the second has some.
   */
  move(from: string, to: string, change: (tables: Tables) => void): Promise<boolean>;
  /** Hands each entry to `read` as it arrives, so that the text of them all is never in memory at once. */
  list<T = Stored>(ledger: string, read?: (entry: Stored) => T, table?: ListedTable): Promise<T[]>;
  /** Costs far less than `list`. */
  head(ledger: string): Promise<Head>;
  /** Newest first. */
  history(ledger: string): Promise<EventGroup<Stored>[]>;
  /** The id of every ledger. In Redis, that takes a walk through all keys. */
  survey(): Promise<string[]>;
  /** Acquires or renews a lease for `ms`. Returns false if another owner holds it. */
  acquireLease(name: string, owner: string, ms: number): Promise<boolean>;
}

export interface Store {
  kind: 'memory' | 'disk' | 'redis';
  keys: KeyStore;
  ledgers: LedgerStore;
  /** The client, where state is shared. A new login replaces it. */
  redis?: unknown;
  /** Takes the settings of a reload. Throws a ConfigError, and changes nothing, if they need a restart. */
  reconfigure(settings: Config['store']): Promise<void>;
  /** Waits a few seconds at most for results that are on their way. */
  close(): Promise<void>;
}
