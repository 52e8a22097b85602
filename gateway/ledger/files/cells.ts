import { typesOf } from '../../json/value-schema.js';
import type { Parameter } from '../../operations/parameter.js';
import type { Json } from '../../support/json.js';
import { storedToPlain } from '../fields.js';

// Converts values to the text of spreadsheet cells, and back. Spreadsheets treat a cell that begins with an apostrophe
// as plain text, so that is used to guard against formula injection. Here it also protects leading and trailing spaces,
// which are otherwise trimmed, and two apostrophes ('') stand for the empty string.

type TypedField = Pick<Parameter, 'schema'>;

const FORMULA = /^[=+\-@＝＋－＠]/;
const GUARDED = /^'+[=+\-@＝＋－＠\s]|^'[^]*\s'+$|^'{2,}$/;
const ENDS_IN_SPACE = /\s'*$/;
// A spreadsheet that splits at a different separator ignores our quotes, and would begin a cell at these positions.
const INNER_FORMULA = /(?<=[;|\t\r\n])(?=['" \xa0]*[=+\-@＝＋－＠])/g;
const INNER_GUARD = /(?<=[;|\t\r\n])'(?=['" \xa0]*[=+\-@＝＋－＠])/g;

// The words for true and false that people write, and that Excel writes in its main languages. The route's own
// validation already accepts true, on and 1.
const TRUE_WORDS = `yes y wahr vrai verdadero vero verdadeiro waar sant sand sann tosi prawda pravda igaz doğru
  adevărat истина істина αληθες αληθές`;
const FALSE_WORDS = `no n falsch faux falso onwaar falskt falsk usann epätosi fałsz nepravda hamis yanlış yanliş
  fals ложь хибність ψευδες ψευδές`;
const BOOLEAN_WORDS = new Map([
  ...TRUE_WORDS.split(/\s+/).map((word) => [word, true] as const),
  ...FALSE_WORDS.split(/\s+/).map((word) => [word, false] as const),
]);

// A data frame, as in pandas, writes 1234.0 in a column that has an empty cell. 1.000 and 1,000 are excluded, because
// they may mean a thousand.
const ZERO_FRACTION = /^(?![+-]?[1-9]\d{0,2}[.,]000$)([+-]?\d+)[.,]0+$/;
const SCIENTIFIC = /^[+-]?\d(?:[.,](\d+))?e\+?(\d+)$/;

/**
 * Formats a stored value as the escaped text of a CSV cell. A field that does not have exactly one scalar type is
 * written as JSON. A missing value is an empty cell, and an empty string is '' unless it is the field's default.
 */
export function valueToCell(value: Json | undefined, field: Parameter): string {
  if (value === undefined) return '';
  const plain = hasOneScalarType(field) ? storedToPlain(value) : JSON.stringify(value);
  if (typeof plain !== 'string') return JSON.stringify(plain);
  if (plain === '') return field.fallback === '' ? '' : "''";
  return escapeCell(plain);
}

/** Escapes text for export, by adding apostrophes where a spreadsheet would run it as a formula or trim its spaces. */
export function escapeCell(plain: string): string {
  const text = plain.replace(INNER_FORMULA, "'");
  if (!FORMULA.test(text) && !GUARDED.test(text) && text.trim() === text) return text;
  return `'${text}${ENDS_IN_SPACE.test(text) ? "'" : ''}`;
}

/** Trims a cell, and removes the apostrophes that `escapeCell` adds. Returns undefined for an empty cell. */
export function unescapeCell(cell: string): string | undefined {
  const text = cell.trim();
  if (text === '') return undefined;
  if (text === "''") return '';
  const bare = GUARDED.test(text) ? text.slice(1, ENDS_IN_SPACE.test(text) ? -1 : undefined) : text;
  return bare.replace(INNER_GUARD, '');
}

/**
 * Turns a cell's text into the input for a field. If the field has exactly one scalar type, the text only goes through
 * `normalizeSpelling`, and validation converts it later. For other fields it is parsed as JSON, or returned unchanged
 * if that fails.
 */
export function parseCellText(text: string, field: TypedField): Json {
  if (text === '' || hasOneScalarType(field)) return normalizeSpelling(text, field);
  try {
    return JSON.parse(text) as Json;
  } catch {
    return text;
  }
}

/**
 * Normalizes the spellings that only files use, if the field's type fits: a word such as "yes" or "wahr" becomes a
 * boolean, and "1234.0" or "5.004E+03" becomes a string of digits. Anything else is returned unchanged, including the
 * ambiguous "1,000".
 */
export function normalizeSpelling(json: Json, { schema }: TypedField): Json {
  if (typeof json !== 'string') return json;
  const types = typesOf(schema);
  const word = json.trim().toLowerCase();
  const whole = ZERO_FRACTION.exec(word)?.[1] ?? scientificToWhole(word);
  if (types.includes('boolean') && BOOLEAN_WORDS.has(word)) return BOOLEAN_WORDS.get(word)!;
  const isWhole = types.length > 0 && types.every((type) => ['int', 'i8', 'boolean', 'nil'].includes(type));
  return isWhole && whole !== undefined ? whole : json;
}

/** Reads 1E+00 or 5.004E+03. A spreadsheet shows 5004 as 5.00E+03 too, so every digit must be written out. */
function scientificToWhole(word: string): string | undefined {
  const [, fraction = '', exponent] = SCIENTIFIC.exec(word) ?? [];
  const number = Number(word.replace(',', '.'));
  return fraction.length >= Number(exponent) && Number.isSafeInteger(number) ? String(number) : undefined;
}

/**
 * Whether a field has exactly one scalar type. Other fields are written as JSON, since text would not show the type.
 */
function hasOneScalarType({ schema }: TypedField): boolean {
  const [type, other] = typesOf(schema);
  return type !== undefined && other === undefined && type !== 'array' && type !== 'struct';
}
