import type { Entry, Problem } from '../api/types.js';
import { capitalize, type Words } from './words.js';

export interface Status {
  caption: string;
  tone: 'good' | 'warn' | 'bad';
  /** What has happened, and what to do about it. */
  advise?: (words: Words) => string;
}

/** The gateway knows what an upstream answered, and never whether a stream runs. */
export const STATUSES = {
  refused: {
    caption: 'Refused',
    tone: 'bad',
    advise: ({ upstream, entry }) =>
      `The ${upstream} said no. Edit the ${entry}, or mend the cause on the ${upstream} and press Restore.`,
  },
  unsent: {
    caption: 'Not delivered',
    tone: 'bad',
    advise: ({ upstream }) =>
      `The last try did not get through. Check that the ${upstream} is on and reachable, then press Restore.`,
  },
  invalid: {
    caption: 'Cannot be sent',
    tone: 'bad',
    advise: ({ entry }) =>
      `The gateway held it back, for the reason shown with it. Edit the ${entry}, or forget it.`,
  },
  waiting: {
    caption: 'Change waiting',
    tone: 'warn',
    advise: ({ upstream, made, key, stop }) =>
      `The old ${made} still has this ${key}. ${capitalize(stop)} it on the ${upstream} itself, then press Restore.`,
  },
  occupied: {
    caption: 'Already in use',
    tone: 'warn',
    advise: ({ upstream, made, key, stop }) =>
      `The ${upstream} already had something on this ${key}, perhaps this very ${made}. To be sure, ${stop} it there, then press Restore.`,
  },
  unknown: {
    caption: 'No answer',
    tone: 'warn',
    advise: ({ upstream }) =>
      `It was sent, and the ${upstream} has not answered. Press Restore to ask again.`,
  },
  fine: { caption: 'Accepted', tone: 'good' },
} satisfies Record<string, Status>;

export type StatusName = keyof typeof STATUSES;

export const STATUS_NAMES = Object.keys(STATUSES) as StatusName[];

export const TROUBLES = STATUS_NAMES.filter((status) => status !== 'fine');

export function statusOf({ state, wanted, problem }: Entry): StatusName {
  if (problem && problem.code !== 'conflict') {
    if (problem.fault) return 'refused';
    if (['validation-failed', 'unsupported-value', 'store-full'].includes(problem.code)) return 'invalid';
    return problem.outcome === 'unknown' ? 'unknown' : 'unsent';
  }
  if (wanted) return 'waiting';
  if (state === 'created') return 'fine';
  return state === 'occupied' || state === 'unknown' ? state : 'unsent';
}

/** In the upstream's own words, where it had any. A conflict's would only repeat the status. */
export function reasonOf(
  problem: Pick<Problem, 'code' | 'detail' | 'fault'> | undefined,
): string | undefined {
  if (!problem || problem.code === 'conflict') return undefined;
  return problem.fault ? `“${problem.fault.string}”` : problem.detail;
}
