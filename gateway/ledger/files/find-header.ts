import { simplifyName } from '../../support/suggest.js';
import { type Columns, fileProblem } from './rows.js';

export interface Header {
  delimiter: string;
  /** Where its line begins in the text, and that line's number. */
  offset: number;
  row: number;
}

const DELIMITERS = [',', ';', '\t', '|'];
const LINE = /([^\r\n]*)(?:\r\n?|\n|$)/y;

// A title has a few cells at most. More than that above the header is data, as when a sort has moved the header.
const MAX_TITLE_CELLS = 3;

/** The first line that names columns, whatever separates them and whatever title stands above it. */
export function findHeader(text: string, columns: Columns): Header {
  const stated = /^"?sep=(.)"?[,;\t ]*$/im.exec(text.slice(0, 40));
  const delimiters = stated?.index === 0 ? [stated[1]!, ...DELIMITERS] : DELIMITERS;
  const isKnown = (cell: string): boolean => columns.has(simplifyName(cell));
  const above: string[] = [];

  for (let offset = 0; offset < text.length && above.length < 100; offset = LINE.lastIndex) {
    LINE.lastIndex = offset;
    const line = LINE.exec(text)![1]!.slice(0, 10_000);
    const counts = delimiters.map((delimiter) => cellsOf(line, delimiter).filter(isKnown).length);
    const most = Math.max(...counts);
    if (most >= 2) {
      const delimiter = delimiters[counts.indexOf(most)]!;
      const data = above.findIndex((earlier) => cellsOf(earlier, delimiter).length > MAX_TITLE_CELLS);
      if (data === -1) return { delimiter, offset, row: above.length + 1 };
      throw fileProblem(
        `Row ${data + 1} looks like data, but the header is in row ${above.length + 1}. Move the header above it, or delete the row.`,
      );
    }
    above.push(line);
  }
  const names = [...columns.values()].flatMap((field) => (field === 'passed over' ? [] : field.name));
  throw fileProblem(
    `No row names the columns. Begin with a header, separated by commas, semicolons or tabs, from: ${names.join(', ')}.`,
  );
}

/** Good enough to tell a header from a title. The CSV library reads the header itself, and all below it. */
function cellsOf(line: string, delimiter: string): string[] {
  return line
    .replace(/"([^"]*)"/g, (_quoted, inner: string) => inner.replaceAll(delimiter, '?'))
    .split(delimiter)
    .filter((cell) => cell.trim() !== '');
}
