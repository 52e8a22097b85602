import { type FieldError, type HeaderReport, MAX_FIELD_ERRORS, Problem } from '../../problems/problem.js';
import { didYouMean } from '../../support/suggest.js';
import { type FileColumn, columnName, type KnownColumns, findMissingFields } from './columns.js';
import { quoted, rowsProblem } from './rows.js';

/** A file's header row, with the column that each heading was matched to. */
export interface ParsedHeader {
  /** The row's number, as a spreadsheet shows it. */
  row: number;
  titles: string[];
  /** The column for each title, or undefined where the title is unknown. */
  columns: (FileColumn | undefined)[];
}

// What pandas and readr call a column that had no name when they read it.
const UNNAMED_HEADING = /^(?:Unnamed: \d+(?:\.\d+)?|\.\.\.\d+|)$/;
const MAX_HEADING_CHARACTERS = 1000;
// The number of errors is limited, and a very wide sheet's unknown headings must not crowd out the missing columns.
const MAX_LISTED_HEADINGS = MAX_FIELD_ERRORS / 2;

/** Returns an error for each heading that is unknown or repeated, and for each required column that is missing. */
export function checkHeader({ row, titles, columns }: ParsedHeader, known: KnownColumns): FieldError[] {
  const unknown = titles.filter((title, at) => !columns[at] && !UNNAMED_HEADING.test(title));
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
    ...findMissingFields(known, columns).map((name) => `Row ${row}: The column "${name}" is missing.`),
  ];
  return details.map((detail) => ({ pointer: '', detail }));
}

/**
 * Returns the problem that rejects a header. It reports each heading with its `samples`, a few cells from below it, so
 * that a person can map the headings to columns.
 */
export function headerProblem(
  { titles, columns }: ParsedHeader,
  errors: FieldError[],
  samples: string[][],
  known: KnownColumns,
): Problem {
  const headings = titles.flatMap((title, at): HeaderReport['headings'] => {
    const column = columns[at];
    if (!column && UNNAMED_HEADING.test(title)) return [];
    const heading = title.slice(0, MAX_HEADING_CHARACTERS).toWellFormed();
    return [
      { heading, samples: samples[at]!, column: column === 'ignored' ? '' : column && columnName(column) },
    ];
  });
  return problemWithHeaderReport(errors, {
    headings,
    missing: findMissingFields(known, columns),
    columns: known.targets,
  });
}

/**
 * Returns the validation problem for a file's errors, with the header report attached if there is one. The message
 * quotes only the first errors, so advice that covers every unknown heading is appended to it.
 */
export function problemWithHeaderReport(errors: FieldError[], header: HeaderReport | undefined): Problem {
  const { code, message, extras } = rowsProblem(errors);
  const hasUnknown = header?.headings.some(({ column }) => column === undefined);
  return new Problem(code, hasUnknown ? `${message} ${adviseMapping(header!)}` : message, {
    ...extras,
    header,
  });
}

/** Returns advice on mapping a file's headings to columns, with `--column` flags for the user to complete. */
export function adviseMapping({ headings, missing, columns }: HeaderReport): string {
  const unknown = headings.filter(({ column }) => column === undefined).slice(0, MAX_LISTED_HEADINGS);
  // A shell ends the quotes at an apostrophe, so each one is closed, escaped and reopened.
  const flag = (mapping: string): string =>
    `--column '${mapping.replace(/\s+/g, ' ').replaceAll("'", "'\\''")}'`;
  const destinationHint =
    missing.length > 0 && columns.includes('destination')
      ? ' If one heading has both the address and the port, such as 239.1.1.1:1234, its column is "destination".'
      : '';
  if (unknown.length === 0) {
    const flags = (missing.length > 0 ? missing : ['COLUMN']).map((name) => flag(`HEADING=${name}`));
    return `To read a heading as another column, use ${flags.join(' ')}.${destinationHint}`;
  }
  const flags = unknown.map(({ heading }) => flag(`${heading}=`));
  return [
    `Put a column's name after each "=", or nothing to ignore that heading: ${flags.join(' ')} (over HTTP, ?column=).`,
    ...(missing.length > 0 ? [`Still needed: ${missing.join(', ')}.${destinationHint}`] : []),
    `The columns are ${columns.join(', ')}.`,
  ].join(' ');
}
