import type { Config } from '../config/config.js';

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

export interface Table {
  get(key: string): string | undefined;
  set(key: string, value: string): void;
  delete(key: string): void;
}

/** One ledger: its entries by key, and those keys by the id that the upstream gave. */
export interface Book {
  entries: Table;
  ids: Table;
}

/** Each method rejects with a Problem, `store-unavailable` or `store-full`, that names the cause. */
export interface LedgerStore {
  /**
   * Applies a change whole or not at all, and resolves when it is durable. `change` may run more than once, so
   * it must touch nothing but the book. A change that adds an entry beyond `maxEntries` is `store-full`.
   */
  update<T>(ledger: string, maxEntries: number, change: (book: Book) => T): Promise<T>;
  get(ledger: string, key: string): Promise<string | undefined>;
  list(ledger: string): Promise<string[]>;
  /** Differs after every change by any process, and costs far less than `list`. */
  revision(ledger: string): Promise<string>;
  /** Takes or renews a turn that one owner at a time can have, for `ms`. Says whether this owner has it. */
  takeTurn(name: string, owner: string, ms: number): Promise<boolean>;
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
