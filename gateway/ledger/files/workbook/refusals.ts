import type { Problem } from '../../../problems/problem.js';
import { fileProblem } from '../rows.js';

export function damaged(cause: string): Problem {
  return fileProblem(`The workbook is damaged: ${cause}. Open it in a spreadsheet, and save it again.`);
}

export function oversized(cause: string): Problem {
  return fileProblem(`The workbook is too large: ${cause}. Copy the table to a new one, or save it as CSV.`);
}

export function passwordProtected(): Problem {
  // An .xls whose structure is protected is encrypted too, although it opens without asking for the password.
  return fileProblem('The workbook has a password. Remove its password and protection, and save a copy.');
}
