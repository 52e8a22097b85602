import { typesOf } from '../../json/value-schema.js';
import type { Parameter } from '../../operations/operation.js';
import type { Json } from '../../support/json.js';
import { storedToPlain } from '../fields.js';

// A value as the text of a spreadsheet's cell, and back. An apostrophe before a cell is how spreadsheets mark
// plain text. Here it also protects outer spaces, which are otherwise trimmed, and '' is the empty text.

const FORMULA = /^[=+\-@＝＋－＠]/;
const GUARDED = /^'+[=+\-@＝＋－＠\s]|^'[^]*\s'+$|^'{2,}$/;
const ENDS_IN_SPACE = /\s'*$/;

const BOOLEAN_WORDS = new Map([
  ['yes', true],
  ['y', true],
  ['no', false],
  ['n', false],
]);

export function valueToCell(value: Json | undefined, field: Parameter): string {
  if (value === undefined) return '';
  const plain = isScalar(field) ? storedToPlain(value) : JSON.stringify(value);
  if (typeof plain !== 'string') return JSON.stringify(plain);
  if (plain === '') return field.fallback === '' ? '' : "''";
  if (!FORMULA.test(plain) && !GUARDED.test(plain) && plain.trim() === plain) return plain;
  return `'${plain}${ENDS_IN_SPACE.test(plain) ? "'" : ''}`;
}

/** Gives nothing for an empty cell. */
export function cellToValue(cell: string, field: Parameter): Json | undefined {
  let text = cell.trim();
  if (text === '') return undefined;
  if (text === "''") return '';
  if (GUARDED.test(text)) text = text.slice(1, ENDS_IN_SPACE.test(text) ? -1 : undefined);
  if (isScalar(field)) return wordToValue(text, field);
  try {
    return JSON.parse(text) as Json;
  } catch {
    return text;
  }
}

/** People write yes and no. The route itself knows true, on and 1. */
export function wordToValue(json: Json, { schema }: Parameter): Json {
  if (typeof json !== 'string' || !typesOf(schema).includes('boolean')) return json;
  return BOOLEAN_WORDS.get(json.trim().toLowerCase()) ?? json;
}

/** Other fields are JSON in their cells, since text alone would not tell their type. */
function isScalar({ schema }: Parameter): boolean {
  const [type, other] = typesOf(schema);
  return type !== undefined && other === undefined && type !== 'array' && type !== 'struct';
}
