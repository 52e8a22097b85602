import type { Config } from '../config/config.js';
import type { EventGroup, HistoryPosition } from './history.js';

/** How long idempotency keys live, and how many of them a store may hold. */
export type KeyLimits = Config['idempotency'];

/** The exclusive right to send the write for an idempotency key. Call exactly one of its methods. Neither rejects. */
export interface KeyClaim {
  state: 'claimed';
  /** Stores the response for every later request with this key. */
  finish(answer: string): Promise<void>;
  /** Frees the key, because nothing was sent. */
  release(): Promise<void>;
}

/**
 * The result of trying to claim a key. `interrupted` means that its owner stopped renewing it, and has probably died.
 */
export type KeyState =
  | KeyClaim
  | { state: 'full' }
  | { state: 'running' | 'interrupted'; fingerprint: string }
  | { state: 'answered'; fingerprint: string; answer: string };

/** Stores idempotency keys, each with the response that a retry of its request must get. */
export interface KeyStore {
  /**
   * Claims a free key in one atomic step, or returns the state that it is in. Rejects with `store-full` only if the key
   * is known to be free, and else with `store-unavailable`.
   */
  claim(id: string, fingerprint: string, limits: KeyLimits): Promise<KeyState>;
}

/**
 * A value in a ledger. The memory store returns the very object that it was given, and the others return its JSON
 * text. So a stored object must never be modified.
 */
export type Stored = string | object;

/** A key-value view of one part of a ledger, inside a transaction. */
export interface LedgerTable {
  get(key: string): Stored | undefined;
  set(key: string, value: Stored): void;
  delete(key: string): void;
}

/** All the parts of one ledger, inside a transaction. */
export interface LedgerTables {
  entries: LedgerTable;
  /** Entries that were removed, and may still be running on the upstream. They do not count as entries. */
  toStop: LedgerTable;
  /** The keys of the entries, by the id that the upstream gave. */
  ids: LedgerTable;
  /** Metadata about the whole ledger, such as its upstream's status. */
  notes: LedgerTable;
  /** Adds to the history. Consecutive events that name the same `group` are kept as one group. */
  log(event: Stored, group?: string): void;
}

/** The tables that `LedgerStore.list` can read whole. */
export type ListedTable = 'entries' | 'toStop';

/** A ledger's summary: its number of entries, the length of its history and its revision. */
export interface LedgerHead extends Pick<HistoryPosition, 'events' | 'repeats'> {
  count: number;
  /** Differs after every change by any process. */
  revision: string;
}

/**
 * Stores ledgers. A ledger is named by any text, or by the `ledgerId` of that text. Each method rejects with a
 * Problem, `store-unavailable` or `store-full`, that names the cause.
 */
export interface LedgerStore {
  /**
   * Applies a change whole or not at all, and resolves when it is durable. `change` may run more than once, so
   * it must touch nothing but the tables. A change that adds an entry beyond `maxEntries` is `store-full`.
   */
  update<T>(ledger: string, maxEntries: number, change: (tables: LedgerTables) => T): Promise<T>;
  /**
   * Changes a ledger and puts it in the place of another, in one step. Returns false, and does nothing, if the first
   * has no entries or the second has some.
   */
  move(from: string, to: string, change: (tables: LedgerTables) => void): Promise<boolean>;
  /** Hands each entry to `read` as it arrives, so that the text of them all is never in memory at once. */
  list<T = Stored>(ledger: string, read?: (entry: Stored) => T, table?: ListedTable): Promise<T[]>;
  /** Reads a ledger's summary, which costs far less than `list`. */
  head(ledger: string): Promise<LedgerHead>;
  /** Reads the history, newest first. */
  history(ledger: string): Promise<EventGroup<Stored>[]>;
  /** Returns the id of every ledger. In Redis, that scans all keys. */
  listIds(): Promise<string[]>;
  /** Acquires or renews a lease for `ms`. Returns false if another owner holds it. */
  acquireLease(name: string, owner: string, ms: number): Promise<boolean>;
}

/** The gateway's state: idempotency keys and ledgers, in memory, on disk or in Redis. */
export interface Store {
  kind: 'memory' | 'disk' | 'redis';
  keys: KeyStore;
  ledgers: LedgerStore;
  /** The Redis client, for shared rate limits. A reload with a new login replaces it. */
  redis?: unknown;
  /** Takes the settings of a reload. Throws a ConfigError, and changes nothing, if they need a restart. */
  reconfigure(settings: Config['store']): Promise<void>;
  /** Closes the store, after waiting a few seconds at most for writes that are in flight. */
  close(): Promise<void>;
}
