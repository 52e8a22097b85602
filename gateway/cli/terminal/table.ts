import stringWidth from 'string-width';
import { print, printable, printError } from './output.js';

export interface Column {
  title: string;
  cells: string[];
  /** What must stay of it when the table is too wide. */
  need: 'whole' | 'some' | 'none';
}

const USUAL_WIDTH = 80;
const GAP = '  ';
const INDENT = '    ';
/** What is left of a column before an optional one is dropped for it. */
const FAIR_WIDTH = 20;
const LEAST_WIDTH = 4;

/** Fits the terminal, or 80 columns in a pipe. A row's note is wrapped below it. */
export function printTable(all: Column[], notes: (string | undefined)[]): void {
  const room = process.stdout.columns || USUAL_WIDTH;
  const widths = fit(all, room);
  const rowOf = (cellOf: (column: Column) => string): string =>
    [...widths]
      .map(([column, width]) => toWidth(printable(cellOf(column)), width))
      .join(GAP)
      .replace(/ +$/, '');
  const lines = [rowOf(({ title }) => title)];
  notes.forEach((note, at) => {
    lines.push(rowOf(({ cells }) => cells[at]!));
    if (note) lines.push(...wrap(printable(note), room - INDENT.length).map((line) => INDENT + line));
  });
  print(lines.join('\n'));
  const dropped = all.filter((column) => !widths.has(column)).map(({ title }) => title);
  if (dropped.length > 0) printError(`No room for ${dropped.join(', ')}: see --format csv or json.`);
}

function toWidth(text: string, width: number): string {
  const cell = stringWidth(text) > width ? `${startOf(text, width - 1)}…` : text;
  return cell + ' '.repeat(width - stringWidth(cell));
}

/** As much of the text as fits. */
function startOf(text: string, width: number): string {
  let start = '';
  for (const character of text) {
    if (stringWidth(start + character) > width) break;
    start += character;
  }
  return start;
}

/** A word that is longer than a line, such as a fingerprint to copy, goes on in the next. */
function wrap(note: string, width: number): string[] {
  const parts = note.split(' ').flatMap((word) => {
    const perLine = stringWidth(word) > word.length ? width >> 1 : width;
    return word.match(new RegExp(`.{1,${Math.max(1, perLine)}}`, 'gu')) ?? [];
  });
  const lines: string[] = [];
  for (const part of parts) {
    const joins = lines.length > 0 && stringWidth(`${lines.at(-1)} ${part}`) <= width;
    lines.push(joins ? `${lines.pop()} ${part}` : part);
  }
  return lines;
}

function fit(all: Column[], room: number): Map<Column, number> {
  const widthOf = ({ title, cells }: Column): number =>
    cells.reduce((most, cell) => Math.max(most, stringWidth(printable(cell))), title.length);
  const widths = new Map(all.map((column) => [column, widthOf(column)]));
  const total = (cap: number): number =>
    [...widths].reduce(
      (sum, [{ need }, width]) => sum + GAP.length + (need === 'whole' ? width : Math.min(width, cap)),
      -GAP.length,
    );
  const optional = all.filter(({ need }) => need === 'none').sort((a, b) => widths.get(b)! - widths.get(a)!);
  for (const column of optional) if (total(FAIR_WIDTH) > room) widths.delete(column);

  while (total(Infinity) > room) {
    const shrinkable = [...widths].filter(([, width]) => width > LEAST_WIDTH);
    const [widest] = shrinkable.sort(
      ([a, first], [b, second]) => Number(a.need === 'whole') - Number(b.need === 'whole') || second - first,
    );
    if (!widest) break;
    widths.set(widest[0], Math.min(widest[1] - 1, room));
  }
  return widths;
}
