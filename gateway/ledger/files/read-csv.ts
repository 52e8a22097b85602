import { CsvError, parse } from 'csv-parse/sync';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import type { Parameter } from '../../operations/operation.js';
import type { FieldError } from '../../problems/problem.js';
import { simplifyName } from '../../support/suggest.js';
import { cellToValue } from './cells.js';
import { findHeader, type Header } from './find-header.js';
import {
  type Columns,
  columnsOf,
  fileProblem,
  type Limits,
  quoted,
  type Row,
  rowsProblem,
  tooManyRows,
  unknownColumn,
} from './rows.js';

interface Line {
  /** As a spreadsheet counts. */
  row: number;
  cells: string[];
}

type Column = Parameter | 'passed over' | undefined;

export function csvToRows(text: string, spec: LedgerSpec, limits: Limits): Row[] {
  const known = columnsOf(spec);
  const [header, ...lines] = readLines(text, findHeader(text, known), limits);
  const columns = readHeader(header!, known, spec);
  const headings = new Map(
    columns.flatMap((field, at) =>
      typeof field === 'object' ? [[field.name, header!.cells[at]!.trim()]] : [],
    ),
  );

  return lines.map(({ row: number, cells }) => {
    const row: Row = { place: `Row ${number}`, values: {}, headings, errors: [] };
    const stray = cells.findIndex((cell, at) => !columns[at] && cell.trim() !== '');
    if (stray !== -1) {
      const detail = `Cell ${stray + 1} is under no heading. Give its column a name, or put quotes around a cell that holds the separator.`;
      row.errors.push({ pointer: '', detail });
    }
    columns.forEach((field, at) => {
      if (typeof field !== 'object') return;
      const value = cellToValue(cells[at] ?? '', field);
      // An empty cell takes a label off its entry.
      if (value !== undefined || spec.labels.has(field.name)) row.values[field.name] = value ?? null;
    });
    return row;
  });
}

/** The header and every row below it that is not empty. */
function readLines(text: string, header: Header, limits: Limits, allowsStrayQuotes = false): Line[] {
  const lines: Line[] = [];
  let row = header.row;
  try {
    parse(text.slice(header.offset), {
      delimiter: header.delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: allowsStrayQuotes,
      trim: true,
      on_record(cells: string[]) {
        // A quote that is never closed would swallow the rows up to the next one.
        if (allowsStrayQuotes && cells.some((cell) => /[\r\n]/.test(cell)))
          throw new CsvError('CSV_QUOTE_NOT_CLOSED', '');
        if (cells.some((cell) => cell.trim() !== '')) lines.push({ row, cells });
        if (lines.length > limits.ledgerEntries + 1) throw tooManyRows(limits);
        row++;
        return null;
      },
    });
    return lines;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // Such as 90" Dish, typed in an editor.
    if (error.code === 'INVALID_OPENING_QUOTE' && !allowsStrayQuotes)
      return readLines(text, header, limits, true);
    const column = typeof error.column === 'number' ? `, cell ${error.column + 1}` : '';
    throw fileProblem(
      `Row ${row}${column}: A quote is not closed. Inside a quoted cell, write a quote twice.`,
    );
  }
}

function readHeader({ row, cells }: Line, known: Columns, { operation }: LedgerSpec): Column[] {
  const errors: FieldError[] = [];
  const columns = cells.map((heading) => known.get(simplifyName(heading)));
  columns.forEach((field, at) => {
    const heading = cells[at]!.trim();
    const complain = (detail: string): number =>
      errors.push({ pointer: '', detail: `Row ${row}, column ${quoted(heading)}: ${detail}` });
    if (!field && heading !== '') complain(unknownColumn(heading, known));
    if (typeof field === 'object' && columns.indexOf(field) < at) complain('Is there twice.');
  });
  for (const field of operation.fields.values()) {
    if (field.fallback !== undefined || field.isOptional || columns.includes(field)) continue;
    errors.push({ pointer: '', detail: `Row ${row}: The column "${field.name}" is missing.` });
  }
  if (errors.length > 0) throw rowsProblem(errors);
  return columns;
}
