import { type CellObject, type Range, read, set_cptable, utils, type WorkBook } from '@e965/xlsx';
import { zipSync } from 'fflate';
import { fileProblem } from '../rows.js';
import { type Cell, isEmptyCell, MAX_COLUMNS } from '../table.js';
import { unpack } from './archive.js';
import { damagedWorkbookProblem, passwordProtectedProblem } from './refusals.js';
import {
  decodeOdsName,
  normalizeOdsContent,
  normalizeXlsxPart,
  readOdsVisibility,
  type SheetVisibility,
} from './xml-parts.js';

/** One sheet of a workbook, with its cells, its merged ranges, and what is hidden in it. */
export interface Sheet extends SheetVisibility {
  name: string;
  /** The rows that have a filled cell, in order, by their index from 0. Absent if the sheet cannot be read. */
  rows: Map<number, Cell[]> | undefined;
  merges: Range[];
}

/** Reads the sheets of an .xlsx, .xls or .ods workbook. This is the only file that uses SheetJS. */
export async function openWorkbook(file: Buffer): Promise<Sheet[]> {
  const isArchive = file.toString('latin1', 0, 2) === 'PK';
  const { bytes, odsVisibility } = isArchive ? prepareArchive(await unpack(file)) : { bytes: file };
  // An .xls from before Excel 97 keeps its text in a code page.
  if (!isArchive) set_cptable(await import('@e965/xlsx/dist/cpexcel.full.mjs'));
  // SheetJS reports hidden rows only along with the styles.
  const workbook = parse(bytes, odsVisibility === undefined);

  // A program that cannot calculate may save 0 for each formula, and ask Excel to calculate them on opening.
  const { CalcPr } = (workbook.Workbook ?? {}) as { CalcPr?: { fullCalcOnLoad?: unknown } };
  const isUncalculated = ['1', 'true'].includes(String(CalcPr?.fullCalcOnLoad));

  return workbook.SheetNames.map((name, index) => {
    const sheet = workbook.Sheets[name];
    const rowSettings = sheet?.['!rows'];
    return {
      name: odsVisibility ? decodeOdsName(name) : name,
      rows: sheet ? readRows(sheet['!data'] ?? [], isUncalculated) : undefined,
      merges: sheet?.['!merges'] ?? [],
      isHidden: Boolean(workbook.Workbook?.Sheets?.[index]?.Hidden),
      isRowHidden: (row) => rowSettings?.[row]?.hidden === true,
      ...odsVisibility?.[index],
    };
  });
}

/**
 * Rejects an archive that is not a supported workbook. Otherwise it zips the parts again, uncompressed, for SheetJS.
 */
function prepareArchive(parts: Map<string, Buffer>): {
  bytes: Uint8Array;
  odsVisibility?: SheetVisibility[];
} {
  const pack = (): Uint8Array => zipSync(Object.fromEntries(parts), { level: 0 });
  const has = (pattern: RegExp): boolean => [...parts.keys()].some((name) => pattern.test(name));
  if (has(/\.iwa$|(?:^|\/)Index\.zip$|^index\.xml(?:\.gz)?$/))
    throw fileProblem('This is a Numbers file. In Numbers, export it to Excel or CSV.');
  if (parts.get('META-INF/manifest.xml')?.includes('encryption-data')) throw passwordProtectedProblem();

  const content = parts.get('content.xml');
  if (content?.includes(':spreadsheet')) {
    // The format makes this part optional, but SheetJS requires it.
    if (!parts.has('styles.xml')) parts.set('styles.xml', Buffer.from('<styles/>'));
    parts.set('content.xml', normalizeOdsContent(content));
    return { odsVisibility: readOdsVisibility(content), bytes: pack() };
  }
  if (!has(/(?:^|\/)workbook[^/]*\.(?:xml|bin)$/i))
    throw fileProblem('This is a zip archive, but not a workbook. Save the table as .xlsx, .ods or CSV.');
  for (const [name, part] of parts) if (/\.xml$/i.test(name)) parts.set(name, normalizeXlsxPart(part));
  return { bytes: pack() };
}

function parse(bytes: Uint8Array, cellStyles: boolean): WorkBook {
  try {
    const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    return read(buffer, { dense: true, cellDates: true, cellText: false, cellHTML: false, cellStyles });
  } catch (error) {
    throw /password|encrypt/i.test(String(error))
      ? passwordProtectedProblem()
      : damagedWorkbookProblem('its sheets cannot be read');
  }
}

function readRows(data: (CellObject | undefined)[][], isUncalculated: boolean): Map<number, Cell[]> {
  const rows = new Map<number, Cell[]>();
  // The arrays are sparse, and `forEach` skips their holes.
  data.forEach((row, index) => {
    const cells = Array.from(row.slice(0, MAX_COLUMNS), (cell) =>
      cell ? readCell(cell, isUncalculated) : '',
    );
    cells.length = cells.findLastIndex((cell) => !isEmptyCell(cell)) + 1;
    if (cells.length > 0) rows.set(index, cells);
  });
  return rows;
}

function readCell(cell: CellObject, isUncalculated: boolean): Cell {
  const { t: type, v: value, f: formula } = cell;
  if (type === 'e')
    return { error: value === undefined ? 'Holds an error.' : `Holds the error ${utils.format_cell(cell)}.` };
  // LibreOffice saves its own errors as text.
  if (formula && typeof value === 'string' && /^Err:\d+$/.test(value))
    return { error: `Holds the error ${value}.` };
  if (formula && (type === 'z' || (isUncalculated && value === 0)))
    return {
      error: 'Is a formula whose value was not saved. Open the workbook in a spreadsheet, and save it.',
    };
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  if (typeof value === 'number' && !Number.isFinite(value)) return { error: 'Holds a damaged number.' };
  return type === 'z' ? '' : (value ?? '');
}
