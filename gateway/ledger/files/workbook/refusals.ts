import type { Problem } from '../../../problems/problem.js';
import { fileProblem } from '../rows.js';

export function damaged(cause: string): Problem {
  return fileProblem(`The workbook is damaged: ${cause}. Save it again, as .xlsx or CSV.`);
}

export function oversized(cause: string): Problem {
  return fileProblem(`The workbook is too large: ${cause}. Copy the table to a new one, or save it as CSV.`);
}
