import { type FieldError, Problem } from '../../../problems/problem.js';
import { type KnownColumns, findColumn } from '../columns.js';
import { assertHeaderAboveData, findHeader, type HeaderLocation, MAX_TITLE_ROWS } from '../find-header.js';
import { problemWithHeaderReport } from '../header-problem.js';
import { type FileRows, quoted, rowsProblem } from '../rows.js';
import {
  type Cell,
  createRowCollector,
  isEmptyCell,
  isUnreadableCell,
  isUsed,
  formatCell,
} from '../table.js';
import type { Sheet } from './open-workbook.js';
import { damagedWorkbookProblem } from './refusals.js';

interface SheetCandidate extends Sheet {
  header: HeaderLocation | undefined;
}

const MAX_LISTED_SHEETS = 30;
const CHOOSE_SHEET_ADVICE = 'Choose one (--sheet, or ?sheet=).';

/** Converts one sheet of a workbook to rows: the one called `name`, or else the visible one with the best header. */
export function sheetsToRows(sheets: Sheet[], name: string | undefined, columns: KnownColumns): FileRows {
  const candidates = sheets.map((sheet) => ({ ...sheet, header: findSheetHeader(sheet, columns) }));
  if (name !== undefined) return readSheet(findNamed(candidates, name), columns);

  const chosen = chooseSheet(candidates);
  const unreadable = candidates.filter(({ rows, isHidden }) => !rows && !isHidden);
  if (!chosen.header?.isComplete && unreadable.length > 0) throw unreadableProblem(unreadable[0]!);
  try {
    const { rows, warnings } = readSheet(chosen, columns);
    if (unreadable.length > 0)
      warnings.push(
        `The sheet ${quoted(chosen.name)} was read. These are damaged: ${listSheets(unreadable)}.`,
      );
    return { rows, warnings };
  } catch (error) {
    const others = candidates.filter((sheet) => sheet !== chosen && sheet.header);
    if (!(error instanceof Problem) || chosen.header?.isComplete || others.length === 0) throw error;
    // No sheet had the required columns, so this one was only the likeliest.
    const detail = `This is about the sheet ${quoted(chosen.name)}. To read another, name it (--sheet, or ?sheet=): ${listSheets(others)}.`;
    throw problemWithHeaderReport([...error.extras.errors!, sheetError(detail)], error.extras.header);
  }
}

function findSheetHeader({ rows }: Sheet, columns: KnownColumns): HeaderLocation | undefined {
  const top = Array.from({ length: MAX_TITLE_ROWS }, (_, index) => rows?.get(index) ?? []);
  return findHeader(
    top.map((cells) => [cells.filter((cell) => !isEmptyCell(cell)).map(formatCell)]),
    columns,
  );
}

function findNamed(sheets: SheetCandidate[], name: string): SheetCandidate {
  // Excel too treats two names that differ only in case as one.
  const named = sheets.find((sheet) => sheet.name.trim().toLowerCase() === name.trim().toLowerCase());
  if (named) return named;
  throw rowsProblem([sheetError(`There is no sheet ${quoted(name)}. The sheets are ${listSheets(sheets)}.`)]);
}

/** A hidden sheet is never chosen, because it often holds an older version of the table. */
function chooseSheet(sheets: SheetCandidate[]): SheetCandidate {
  if (sheets.length === 0) throw damagedWorkbookProblem('it has no sheet');
  const visible = sheets.filter(({ isHidden }) => !isHidden);
  if (visible.length === 0)
    throw rowsProblem([sheetError(`Every sheet is hidden: ${listSheets(sheets)}. ${CHOOSE_SHEET_ADVICE}`)]);
  const complete = visible.find(({ header }) => header?.isComplete);
  if (complete) {
    // This year's sheet with one wrong heading must not lose to last year's sheet with the right ones.
    const isSimilar = ({ header }: SheetCandidate): boolean =>
      header !== undefined &&
      (header.isComplete || (header.isHalfComplete && header.knownCount > complete.header!.knownCount / 2));
    const similar = visible.filter(isSimilar);
    if (similar.length === 1) return complete;
    const detail = `Several sheets have the header, or most of it: ${listSheets(similar)}. ${CHOOSE_SHEET_ADVICE}`;
    throw rowsProblem([sheetError(detail)]);
  }
  const rank = ({ header }: SheetCandidate): number => header?.knownCount ?? -1;
  return visible.reduce((best, sheet) => (rank(sheet) > rank(best) ? sheet : best));
}

function readSheet(sheet: SheetCandidate, columns: KnownColumns): FileRows {
  const { rows, header } = sheet;
  if (!rows) throw unreadableProblem(sheet);
  assertHeaderAboveData(header, columns);
  const body = new Map([...rows].filter(([index]) => index > header.index));
  const width = [...rows.values()].reduce((widest, { length }) => Math.max(widest, length), 0);
  const titles = Array.from({ length: width }, (_, at) => formatCell(rows.get(header.index)![at] ?? ''));
  const used = titles.map((title) => isUsed(findColumn(columns, title)));
  fillMergedCells(body, sheet.merges, used);

  const table = createRowCollector(header.index + 1, titles, columns);
  let hiddenRows = 0;
  for (const [index, cells] of body) {
    const readable = Array.from(cells, (cell = '', at) => (isUnreadableCell(cell) && !used[at] ? '' : cell));
    if (table.add(index + 1, readable) && sheet.isRowHidden(index)) hiddenRows++;
  }
  const result = table.finish();
  if (hiddenRows > 0) {
    const count = hiddenRows === 1 ? '1 row is' : `${hiddenRows} rows are`;
    result.warnings.push(
      `${count} hidden or filtered out in the sheet ${quoted(sheet.name)}. Hidden rows count too.`,
    );
  }
  return result;
}

/**
 * A file keeps a merged cell's value in its first cell only. This copies it to the others, in the columns that are
 * used. A row with no value of its own stays empty, since it is a spacer or the lower half of a tall row.
 */
function fillMergedCells(body: Map<number, Cell[]>, merges: Sheet['merges'], used: boolean[]): void {
  const hasOwnValue = (cells: Cell[]): boolean => cells.some((cell, at) => used[at] && !isEmptyCell(cell));
  const filledRows = new Map([...body].filter(([, cells]) => hasOwnValue(cells)));
  for (const { s: start, e: end } of merges) {
    const value = body.get(start.r)?.[start.c] ?? '';
    for (let row = start.r; row <= end.r; row++) {
      const cells = filledRows.get(row);
      for (let at = start.c; cells && at <= Math.min(end.c, used.length); at++)
        if (used[at]) cells[at] = value;
    }
  }
}

function listSheets(sheets: Sheet[]): string {
  const names = sheets.map(({ name, isHidden }) => `${quoted(name)}${isHidden ? ' (hidden)' : ''}`);
  return names.slice(0, MAX_LISTED_SHEETS).join(', ') + (names.length > MAX_LISTED_SHEETS ? ', …' : '');
}

/** The pointer tells the page to ask for the sheet's name. */
function sheetError(detail: string): FieldError {
  return { pointer: '/sheet', detail };
}

function unreadableProblem({ name }: Sheet): Problem {
  return damagedWorkbookProblem(`the sheet ${quoted(name)} cannot be read`);
}
