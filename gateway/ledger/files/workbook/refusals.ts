import type { Problem } from '../../../problems/problem.js';
import { fileProblem } from '../rows.js';

/** Returns the problem for a workbook that cannot be read. `cause` is a clause, such as "a checksum is wrong". */
export function damagedWorkbookProblem(cause: string): Problem {
  return fileProblem(`The workbook is damaged: ${cause}. Open it in a spreadsheet, and save it again.`);
}

/** Returns the problem for a workbook that exceeds a limit on size, memory or time. `cause` is a clause. */
export function oversizedWorkbookProblem(cause: string): Problem {
  return fileProblem(`The workbook is too large: ${cause}. Copy the table to a new one, or save it as CSV.`);
}

export function passwordProtectedProblem(): Problem {
  // An .xls whose structure is protected is encrypted too, although it opens without asking for the password.
  return fileProblem('The workbook has a password. Remove its password and protection, and save a copy.');
}
