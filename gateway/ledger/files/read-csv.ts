import { CsvError, parse } from 'csv-parse/sync';
import type { KnownColumns } from './columns.js';
import { assertHeaderAboveData, findHeader, MAX_TITLE_ROWS } from './find-header.js';
import { fileProblem, type FileRows } from './rows.js';
import { createRowCollector, isEmptyCell, MAX_COLUMNS, type RowCollector } from './table.js';

/** The text from the header on. */
interface CsvBody {
  text: string;
  delimiter: string;
  firstRow: number;
}

const DELIMITERS = [',', ';', '\t', '|'];
const LINE = /([^\r\n]*)(?:\r\n?|\n|$)/y;

// Blank rows are limited too, because the library takes as long to parse a row of empty cells as a full one.
const MAX_BLANK_ROWS = 20_000;
const MAX_ROW_BYTES = 200_000;

/**
 * Parses CSV text into rows. It detects the delimiter, and skips any title above the header. Throws a Problem if the
 * file as a whole cannot be read. Mistakes in a single row go into that row's `errors`.
 */
export function csvToRows(text: string, columns: KnownColumns): FileRows {
  return readBody(findBody(text, columns), columns, false);
}

/** Finds the header row and the delimiter, and returns the text from the header on. */
function findBody(text: string, columns: KnownColumns): CsvBody {
  const stated = /^"?sep=(.)"?[,;\t ]*$/im.exec(text.slice(0, 40));
  const delimiters = stated?.index === 0 ? [stated[1]!, ...DELIMITERS] : DELIMITERS;
  const offsets: number[] = [];
  const rows: string[][][] = [];
  for (let offset = 0; offset < text.length && rows.length < MAX_TITLE_ROWS; offset = LINE.lastIndex) {
    LINE.lastIndex = offset;
    const line = LINE.exec(text)![1]!.slice(0, 10_000);
    offsets.push(offset);
    rows.push(delimiters.map((delimiter) => cellsOf(line, delimiter)));
  }
  const header = findHeader(rows, columns);
  assertHeaderAboveData(header, columns);
  const delimiter = delimiters[header.splitIndex]!;
  // Trailing empty rows are cut off, because a spreadsheet may save every row that was ever formatted.
  let end = text.length;
  while (`${delimiter} \r\n`.includes(text[end - 1]!)) end--;
  return { text: text.slice(offsets[header.index], end), delimiter, firstRow: header.index + 1 };
}

/** Splits a line roughly, which is enough to tell a header from a title. The CSV library does the real parsing. */
function cellsOf(line: string, delimiter: string): string[] {
  return line
    .replace(/"([^"]*)"/g, (_quoted, inner: string) => inner.replaceAll(delimiter, '?'))
    .split(delimiter, MAX_COLUMNS)
    .filter((cell) => !isEmptyCell(cell));
}

function readBody(body: CsvBody, columns: KnownColumns, allowsStrayQuotes: boolean): FileRows {
  const { text, delimiter, firstRow } = body;
  let table: RowCollector | undefined;
  let records = 0;
  let blankRows = 0;
  try {
    parse(text, {
      delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: allowsStrayQuotes,
      skip_empty_lines: true,
      trim: true,
      max_record_size: MAX_ROW_BYTES,
      // All that lies beyond the last column comes as one cell.
      ignore_last_delimiters: MAX_COLUMNS + 1,
      on_record(cells: string[], { empty_lines: emptyLines }) {
        // A quote that is never closed would swallow the rows up to the next one.
        if (allowsStrayQuotes && cells.some((cell) => /[\r\n]/.test(cell)))
          throw new CsvError('CSV_QUOTE_NOT_CLOSED', '', undefined, { empty_lines: emptyLines });
        const row = firstRow + emptyLines + records;
        records++;
        if (cells.length > MAX_COLUMNS && !hasOnly(cells.pop()!, `${delimiter} `))
          throw fileProblem(`Row ${row} has more than ${MAX_COLUMNS} columns.`);
        if (!table) table = createRowCollector(row, cells, columns);
        else if (!table.add(row, cells)) blankRows++;
        if (blankRows > MAX_BLANK_ROWS)
          throw fileProblem(
            `Row ${row}: There are more than ${MAX_BLANK_ROWS} rows of empty cells. Delete them.`,
          );
        return null;
      },
    });
    return table!.finish();
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // A file typed in an editor may have a quote in an unquoted cell, such as 90" Dish, so it is parsed again
    // leniently.
    if (error.code === 'INVALID_OPENING_QUOTE' && !allowsStrayQuotes) return readBody(body, columns, true);
    const column = typeof error.column === 'number' ? `, cell ${error.column + 1}` : '';
    const detail =
      error.code === 'CSV_MAX_RECORD_SIZE'
        ? `The row has more than ${MAX_ROW_BYTES} bytes, or a quote is not closed.`
        : 'A quote is not closed. Inside a quoted cell, write a quote twice.';
    throw fileProblem(`Row ${firstRow + Number(error.empty_lines) + records}${column}: ${detail}`);
  }
}

function hasOnly(text: string, characters: string): boolean {
  for (const character of text) if (!characters.includes(character)) return false;
  return true;
}
