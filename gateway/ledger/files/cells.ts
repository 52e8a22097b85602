import { typesOf } from '../../json/value-schema.js';
import type { Parameter } from '../../operations/parameter.js';
import type { Json } from '../../support/json.js';
import { storedToPlain } from '../fields.js';

// A value as the text of a spreadsheet's cell, and back. An apostrophe before a cell is how spreadsheets mark
// plain text. Here it also protects outer spaces, which are otherwise trimmed, and '' is the empty text.

type Typed = Pick<Parameter, 'schema'>;

const FORMULA = /^[=+\-@＝＋－＠]/;
const GUARDED = /^'+[=+\-@＝＋－＠\s]|^'[^]*\s'+$|^'{2,}$/;
const ENDS_IN_SPACE = /\s'*$/;
// A spreadsheet that splits at another separator than ours does not see our quotes, and begins a cell here.
const INNER_FORMULA = /(?<=[;|\t\r\n])(?=['" \xa0]*[=+\-@＝＋－＠])/g;
const INNER_GUARD = /(?<=[;|\t\r\n])'(?=['" \xa0]*[=+\-@＝＋－＠])/g;

// What people write, and Excel in its main languages. The route itself knows true, on and 1.
const TRUE_WORDS = `yes y wahr vrai verdadero vero verdadeiro waar sant sand sann tosi prawda pravda igaz doğru
  adevărat истина істина αληθες αληθές`;
const FALSE_WORDS = `no n falsch faux falso onwaar falskt falsk usann epätosi fałsz nepravda hamis yanlış yanliş
  fals ложь хибність ψευδες ψευδές`;
const FLAG_WORDS = new Map([
  ...TRUE_WORDS.split(/\s+/).map((word) => [word, true] as const),
  ...FALSE_WORDS.split(/\s+/).map((word) => [word, false] as const),
]);

// A data frame writes 1234.0 in a column that has a gap. 1.000 and 1,000 may be a thousand.
const ZERO_FRACTION = /^(?![+-]?[1-9]\d{0,2}[.,]000$)([+-]?\d+)[.,]0+$/;
const SCIENTIFIC = /^[+-]?\d(?:[.,](\d+))?e\+?(\d+)$/;

export function valueToCell(value: Json | undefined, field: Parameter): string {
  if (value === undefined) return '';
  const plain = hasOneScalarType(field) ? storedToPlain(value) : JSON.stringify(value);
  if (typeof plain !== 'string') return JSON.stringify(plain);
  if (plain === '') return field.fallback === '' ? '' : "''";
  return textToCell(plain);
}

export function textToCell(plain: string): string {
  const text = plain.replace(INNER_FORMULA, "'");
  if (!FORMULA.test(text) && !GUARDED.test(text) && text.trim() === text) return text;
  return `'${text}${ENDS_IN_SPACE.test(text) ? "'" : ''}`;
}

/** Gives nothing for an empty cell. */
export function cellToText(cell: string): string | undefined {
  const text = cell.trim();
  if (text === '') return undefined;
  if (text === "''") return '';
  const bare = GUARDED.test(text) ? text.slice(1, ENDS_IN_SPACE.test(text) ? -1 : undefined) : text;
  return bare.replace(INNER_GUARD, '');
}

export function textToValue(text: string, field: Typed): Json {
  if (text === '' || hasOneScalarType(field)) return wordToValue(text, field);
  try {
    return JSON.parse(text) as Json;
  } catch {
    return text;
  }
}

/** Reads the spellings of a boolean or a whole number that only files have. */
export function wordToValue(json: Json, { schema }: Typed): Json {
  if (typeof json !== 'string') return json;
  const types = typesOf(schema);
  const word = json.trim().toLowerCase();
  const whole = ZERO_FRACTION.exec(word)?.[1] ?? scientificToWhole(word);
  if (types.includes('boolean') && FLAG_WORDS.has(word)) return FLAG_WORDS.get(word)!;
  const isWhole = types.length > 0 && types.every((type) => ['int', 'i8', 'boolean', 'nil'].includes(type));
  return isWhole && whole !== undefined ? whole : json;
}

/** Reads 1E+00 or 5.004E+03. A spreadsheet shows 5004 as 5.00E+03 too, so every digit must be written out. */
function scientificToWhole(word: string): string | undefined {
  const [, fraction = '', exponent] = SCIENTIFIC.exec(word) ?? [];
  const number = Number(word.replace(',', '.'));
  return fraction.length >= Number(exponent) && Number.isSafeInteger(number) ? String(number) : undefined;
}

/** Other fields are JSON in their cells, since text alone would not tell their type. */
function hasOneScalarType({ schema }: Typed): boolean {
  const [type, other] = typesOf(schema);
  return type !== undefined && other === undefined && type !== 'array' && type !== 'struct';
}
