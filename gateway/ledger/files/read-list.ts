import type { ParsedJson } from '../../json/json-text.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { isObject, pointerTo } from '../../support/json.js';
import { simplifyName } from '../../support/suggest.js';
import { wordToValue } from './cells.js';
import { columnsOf, fileProblem, type Limits, type Row, tooManyRows, unknownColumn } from './rows.js';

/** The rows of a JSON or YAML list, or of a listing, which has it under `entries`. */
export function listToRows({ value: json, losses }: ParsedJson, specs: LedgerSpec[], limits: Limits): Row[] {
  const list = isObject(json) && Object.keys(json).length === 1 ? json.entries : json;
  if (!Array.isArray(list)) throw fileProblem('Must be a list of entries, such as [{"name": value, …}, …].');
  if (list.length > limits.ledgerEntries) throw tooManyRows(limits);
  const columns = columnsOf(specs[0]!);
  const rows = list.map((item, index) => {
    const headings = new Map<string, string>();
    const row: Row = { place: `Row ${index + 1}`, values: {}, headings, errors: [] };
    if (!isObject(item)) return { ...row, errors: [{ pointer: '', detail: 'Must be an object of fields.' }] };
    for (const [heading, value] of Object.entries(item)) {
      const field = columns.get(simplifyName(heading));
      const pointer = pointerTo('', heading);
      if (field === 'passed over') continue;
      if (!field || headings.has(field.name)) {
        row.errors.push({ pointer, detail: field ? 'Is given twice.' : unknownColumn(heading, columns) });
        continue;
      }
      headings.set(field.name, heading);
      row.values[field.name] = wordToValue(value, field);
    }
    return row;
  });
  for (const { pointer, detail } of losses) {
    const [, index, rest = ''] = /^(?:\/entries)?\/(\d+)(.*)/s.exec(pointer) ?? [];
    if (index === undefined) throw fileProblem(`"entries": ${detail}`);
    rows[Number(index)]?.errors.push({ pointer: rest, detail });
  }
  return rows;
}
