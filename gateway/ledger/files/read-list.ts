import type { ParsedJson } from '../../json/json-text.js';
import { MAX_FIELD_ERRORS } from '../../problems/problem.js';
import { isObject, type Json, type JsonObject, pointerTo, setMember } from '../../support/json.js';
import { normalizeSpelling } from './cells.js';
import { columnName, type KnownColumns, findColumn, describeUnknownColumn } from './columns.js';
import { expandDestination } from './destination.js';
import { fileProblem, type Row, tooManyRowsProblem } from './rows.js';

const LISTING_MEMBERS = ['entries', 'toStop', 'attention', 'confirmedAt', 'warnings'];

/** Converts a parsed JSON or YAML list to rows. It also accepts a ledger's listing, whose list is in `entries`. */
export function listToRows({ value: json, losses }: ParsedJson, columns: KnownColumns): Row[] {
  const isListing = isObject(json) && Object.keys(json).every((name) => LISTING_MEMBERS.includes(name));
  const list = isListing ? json.entries : json;
  if (!Array.isArray(list)) throw fileProblem('Must be a list of entries, such as [{"name": value, …}, …].');
  if (list.length > columns.maxRows) throw tooManyRowsProblem(columns);
  let errorsLeft = MAX_FIELD_ERRORS;
  const rows = list.map((item, index) => {
    const row: Row = { place: `Row ${index + 1}`, values: {}, headings: new Map(), errors: [] };
    if (isObject(item)) readItem(row, item, columns, Math.max(errorsLeft, 1));
    else row.errors.push({ pointer: '', detail: 'Must be an object of fields.' });
    errorsLeft -= row.errors.length;
    return row;
  });
  for (const { pointer, detail } of losses) {
    const [, index, rest = ''] = /^(?:\/entries)?\/(\d+)(.*)/s.exec(pointer) ?? [];
    if (index === undefined) throw fileProblem(`"${pointer.split('/')[1]}": ${detail}`);
    rows[Number(index)]?.errors.push({ pointer: rest, detail });
  }
  return rows;
}

function readItem(row: Row, item: JsonObject, columns: KnownColumns, maxErrors: number): void {
  const headings = new Map<string, string>();
  row.headings = headings;
  const reportError = (heading: string, detail: string): void => {
    row.errors.push({ pointer: pointerTo('', heading.slice(0, 200)), detail });
  };
  let destination: Json = null;
  if (Object.hasOwn(item, 'state') && findColumn(columns, 'state') === 'ignored') row.isListed = true;

  for (const [heading, value] of Object.entries(row.isListed ? withWantedValues(item, columns) : item)) {
    if (row.errors.length >= maxErrors) return;
    const column = findColumn(columns, heading);
    if (column === 'ignored') continue;
    // If the ledger has its own column called `replaces`, that takes precedence.
    if (!column && heading === 'replaces') {
      if (isObject(value)) row.replaces = value;
      else if (value !== null) reportError(heading, 'Must be an object with the key of an entry.');
      continue;
    }
    if (!column || headings.has(columnName(column))) {
      reportError(heading, column ? 'Is given twice.' : describeUnknownColumn(heading, columns));
      continue;
    }
    headings.set(columnName(column), heading);
    if (column === 'destination') destination = value;
    else if (column !== 'upstream') setMember(row.values, column.name, normalizeSpelling(value, column));
    else if (typeof value === 'string') row.upstream = value.trim() || undefined;
    else if (value !== null) reportError(heading, 'Must be the name of an upstream.');
  }
  if (destination !== null && destination !== '')
    expandDestination(row, headings.get('destination')!, destination, columns.playlist!);
}

/**
 * Merges a listed entry's `wanted` values into it. A listing shows the values that were sent, and applying those would
 * cancel the change that is waiting.
 */
function withWantedValues(item: JsonObject, columns: KnownColumns): JsonObject {
  const { wanted, ...sent } = item;
  if (findColumn(columns, 'wanted') || !isObject(wanted)) return item;
  const isOmitted = (name: string): boolean => wanted[name] === null && !columns.labels.has(name);
  return Object.fromEntries(Object.entries({ ...sent, ...wanted }).filter(([name]) => !isOmitted(name)));
}
