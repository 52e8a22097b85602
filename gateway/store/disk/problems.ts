import { dirname } from 'node:path';
import { Problem } from '../../problems/problem.js';

export const unavailableProblem = (file: string, state: string): Problem =>
  new Problem('store-unavailable', `The store ${file} ${state}`);

export const damagedProblem = (file: string, sign: string): Problem =>
  unavailableProblem(
    file,
    `is damaged (${sign}), and is left as it is. Put a backup in its place, or move it away to start empty.`,
  );

export const diskFullProblem = (file: string): Problem =>
  new Problem('store-full', `The disk that holds ${dirname(file)} is full. Free some room on it.`);
