import stringWidth from 'string-width';
import { print, printable, printError } from './output.js';

/** One column of a table for the terminal, with a cell for each row. */
export interface TerminalColumn {
  title: string;
  cells: string[];
  /**
   * How much of the column is needed when the table is too wide: `whole` is truncated only as a last resort, `some` may
   * be truncated, and `none` may be dropped.
   */
  need: 'whole' | 'some' | 'none';
}

const DEFAULT_TABLE_WIDTH = 80;
const GAP = '  ';
const INDENT = '    ';
/** Columns are truncated down to this width before an optional column is dropped. */
const COMFORTABLE_COLUMN_WIDTH = 20;
const MIN_COLUMN_WIDTH = 4;

/**
 * Prints a table that fits the terminal, or 80 columns in a pipe. `notes` has an item for each row, and a row's note is
 * wrapped below it.
 */
export function printTable(all: TerminalColumn[], notes: (string | undefined)[]): void {
  const maxWidth = process.stdout.columns || DEFAULT_TABLE_WIDTH;
  const widths = fit(all, maxWidth);
  const rowOf = (cellOf: (column: TerminalColumn) => string): string =>
    [...widths]
      .map(([column, width]) => padOrTruncate(printable(cellOf(column)), width))
      .join(GAP)
      .replace(/ +$/, '');
  const lines = [rowOf(({ title }) => title)];
  notes.forEach((note, at) => {
    lines.push(rowOf(({ cells }) => cells[at]!));
    if (note) lines.push(...wrap(printable(note), maxWidth - INDENT.length).map((line) => INDENT + line));
  });
  print(lines.join('\n'));
  const dropped = all.filter((column) => !widths.has(column)).map(({ title }) => title);
  if (dropped.length > 0) printError(`Not enough space for ${dropped.join(', ')}: see --format csv or json.`);
}

function padOrTruncate(text: string, width: number): string {
  const cell = stringWidth(text) > width ? `${startOf(text, width - 1)}…` : text;
  return cell + ' '.repeat(width - stringWidth(cell));
}

/** Returns the longest prefix of the text that fits in `width`. */
function startOf(text: string, width: number): string {
  let start = '';
  for (const character of text) {
    if (stringWidth(start + character) > width) break;
    start += character;
  }
  return start;
}

/** Wraps a note into lines. A word that is longer than a line, such as a fingerprint, continues on the next. */
function wrap(note: string, width: number): string[] {
  const parts = note.split(' ').flatMap((word) => {
    const perLine = stringWidth(word) > word.length ? width >> 1 : width;
    return word.match(new RegExp(`.{1,${Math.max(1, perLine)}}`, 'gu')) ?? [];
  });
  const lines: string[] = [];
  for (const part of parts) {
    const joins = lines.length > 0 && stringWidth(`${lines.at(-1)} ${part}`) <= width;
    if (joins) lines[lines.length - 1] += ` ${part}`;
    else lines.push(part);
  }
  return lines;
}

/** Chooses a width for each column so that the table fits. Columns that had to be dropped are not in the result. */
function fit(all: TerminalColumn[], maxWidth: number): Map<TerminalColumn, number> {
  const widthOf = ({ title, cells }: TerminalColumn): number =>
    cells.reduce((most, cell) => Math.max(most, stringWidth(printable(cell))), title.length);
  const widths = new Map(all.map((column) => [column, widthOf(column)]));
  const total = (cap: number): number =>
    [...widths].reduce(
      (sum, [{ need }, width]) => sum + GAP.length + (need === 'whole' ? width : Math.min(width, cap)),
      -GAP.length,
    );
  const optional = all.filter(({ need }) => need === 'none').sort((a, b) => widths.get(b)! - widths.get(a)!);
  for (const column of optional) if (total(COMFORTABLE_COLUMN_WIDTH) > maxWidth) widths.delete(column);

  while (total(Infinity) > maxWidth) {
    const shrinkable = [...widths].filter(([, width]) => width > MIN_COLUMN_WIDTH);
    const [widest] = shrinkable.sort(
      ([a, first], [b, second]) => Number(a.need === 'whole') - Number(b.need === 'whole') || second - first,
    );
    if (!widest) break;
    widths.set(widest[0], Math.min(widest[1] - 1, maxWidth));
  }
  return widths;
}
