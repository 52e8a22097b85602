import type { ProblemCode } from '../../problems/catalogue.js';
import type { DiskKeys } from './keys.js';
import type { DiskLedgers } from './ledgers.js';

// The protocol between a gateway and its store's process. The gateway first sends the file's path and the mode, and
// gets one reply that says whether the file opened. Then each list of calls gets a list of replies, in order.

/** Everything that the store's process can be asked to do. */
export type StoreOperations = DiskKeys & DiskLedgers;

/** An operation's name and its arguments. */
export type StoreCall = [name: keyof StoreOperations, ...args: unknown[]];

/** An operation's result, or the problem that it failed with. */
export interface StoreReply {
  value?: unknown;
  problem?: { code: ProblemCode; message: string };
}

/** How to open the file. Only `create` creates a missing one, and `inspect` writes nothing. */
export type OpenMode = 'create' | 'reopen' | 'inspect';

/** The exit status of a process whose id another container is using on the same store (see open-database.ts). */
export const PID_IS_TAKEN = 75;
