import { type FieldError, type HeaderReport, MAX_FIELD_ERRORS, Problem } from '../../problems/problem.js';
import { didYouMean } from '../../support/suggest.js';
import { type Column, columnName, type Columns, findMissing } from './columns.js';
import { quoted, rowsProblem } from './rows.js';

export interface Header {
  /** The row's number, as a spreadsheet shows it. */
  row: number;
  titles: string[];
  /** What each title is read as. */
  columns: (Column | undefined)[];
}

// What pandas and readr call a column that had no name when they read it.
const UNNAMED = /^(?:Unnamed: \d+(?:\.\d+)?|\.\.\.\d+|)$/;
const MAX_HEADING_CHARACTERS = 1000;
// A very wide sheet's unknown headings must leave room among the errors for the missing columns.
const MAX_LISTED_HEADINGS = MAX_FIELD_ERRORS / 2;

/** Lists the headings that are unknown or repeated, and the required columns that are missing. */
export function checkHeader({ row, titles, columns }: Header, known: Columns): FieldError[] {
  const unknown = titles.filter((title, at) => !columns[at] && !UNNAMED.test(title));
  const repeated = titles.filter((_, at) => {
    const column = columns[at];
    return column && column !== 'ignored' && columns.indexOf(column) < at;
  });
  const aboutTitle = (title: string, detail: string): string =>
    `Row ${row}, column ${quoted(title)}: ${detail}`;
  const details = [
    ...unknown
      .slice(0, MAX_LISTED_HEADINGS)
      .map((title) =>
        aboutTitle(title, `Is not a known column.${didYouMean(title.slice(0, 100), known.targets)}`),
      ),
    ...repeated.map((title) => aboutTitle(title, 'Is there twice.')),
    ...findMissing(known, columns).map((name) => `Row ${row}: The column "${name}" is missing.`),
  ];
  return details.map((detail) => ({ pointer: '', detail }));
}

/** The refusal of a header. `samples` has a few cells from below each title. */
export function headerProblem(
  { titles, columns }: Header,
  errors: FieldError[],
  samples: string[][],
  known: Columns,
): Problem {
  const headings = titles.flatMap((title, at): HeaderReport['headings'] => {
    const column = columns[at];
    if (!column && UNNAMED.test(title)) return [];
    const heading = title.slice(0, MAX_HEADING_CHARACTERS).toWellFormed();
    return [
      { heading, samples: samples[at]!, column: column === 'ignored' ? '' : column && columnName(column) },
    ];
  });
  return reportHeader(errors, { headings, missing: findMissing(known, columns), columns: known.targets });
}

/** The summary quotes only the first errors, so the advice after it covers every unknown heading. */
export function reportHeader(errors: FieldError[], header: HeaderReport | undefined): Problem {
  const { code, message, extras } = rowsProblem(errors);
  const hasUnknown = header?.headings.some(({ column }) => column === undefined);
  return new Problem(code, hasUnknown ? `${message} ${adviseMapping(header!)}` : message, {
    ...extras,
    header,
  });
}

/** Gives the `--column` flags to fill in. */
export function adviseMapping({ headings, missing, columns }: HeaderReport): string {
  const unknown = headings.filter(({ column }) => column === undefined).slice(0, MAX_LISTED_HEADINGS);
  // A shell ends the quotes at an apostrophe, so each one is closed, escaped and reopened.
  const flag = (mapping: string): string =>
    `--column '${mapping.replace(/\s+/g, ' ').replaceAll("'", "'\\''")}'`;
  if (unknown.length === 0) {
    const flags = (missing.length > 0 ? missing : ['COLUMN']).map((name) => flag(`HEADING=${name}`));
    return `To read a heading as another column, use ${flags.join(' ')}.`;
  }
  const flags = unknown.map(({ heading }) => flag(`${heading}=`));
  return [
    `Put a column's name after each "=", or nothing to ignore that heading: ${flags.join(' ')} (over HTTP, ?column=).`,
    ...(missing.length > 0 ? [`Still needed: ${missing.join(', ')}.`] : []),
    `The columns are ${columns.join(', ')}.`,
  ].join(' ');
}
