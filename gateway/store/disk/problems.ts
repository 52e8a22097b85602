import { dirname } from 'node:path';
import { Problem } from '../../problems/problem.js';

/** A `store-unavailable` problem. `state` completes the sentence "The store FILE …". */
export const unavailableProblem = (file: string, state: string): Problem =>
  new Problem('store-unavailable', `The store ${file} ${state}`);

/** The problem for a corrupt store file. `sign` says how the damage showed. */
export const damagedProblem = (file: string, sign: string): Problem =>
  unavailableProblem(
    file,
    `is damaged (${sign}), and is left as it is. Put a backup in its place, or move it away to start empty.`,
  );

export const diskFullProblem = (file: string): Problem =>
  new Problem('store-full', `The disk that holds ${dirname(file)} is full. Free some space on it.`);

/** The problem for a platform on which LMDB's native module does not load. */
export const missingLibraryProblem = (file: string, { message }: Error): Problem =>
  unavailableProblem(
    file,
    `cannot be used, since LMDB does not load here (${message.split('\n', 1)[0]}). It needs npm's optional ` +
      'packages and, on Linux, glibc 2.34 or musl. Otherwise set store.redis, or store.dir to none.',
  );
