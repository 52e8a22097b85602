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
  /** Claims a free key in one atomic step, or says what became of it. Rejects if the store is away. */
  claim(id: string, fingerprint: string, limits: KeyLimits): Promise<KeyState>;
}

export interface Store {
  keys: KeyStore;
  /** The client, where state is shared. */
  redis?: unknown;
  close(): void;
}
