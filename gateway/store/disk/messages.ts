import type { ProblemCode } from '../../problems/catalogue.js';
import type { DiskKeys } from './keys.js';
import type { DiskLedgers } from './ledgers.js';

// What a gateway and its disk process say to each other. The gateway begins with the file and the mode, and gets
// one reply, on whether it opened. Then each list of calls gets a list of replies, in order.

export type Operations = DiskKeys & DiskLedgers;

export type Call = [name: keyof Operations, ...args: unknown[]];

export interface Reply {
  value?: unknown;
  problem?: { code: ProblemCode; message: string };
}

/** Only `create` makes a file that is missing, and `inspect` writes nothing. */
export type OpenMode = 'create' | 'reopen' | 'inspect';

/** The exit status of a process that must make way for one with another id. */
export const PID_IS_TAKEN = 75;
