import { isDeepStrictEqual } from 'node:util';
import { parseDateTime } from '../../xmlrpc/scalars.js';
import { RpcDouble, type RpcValue, typeOf } from '../../xmlrpc/values.js';

// A hint is something that a sample reply suggests but cannot prove. It becomes a comment in the draft, and is never
// applied.

// The range of numbers that are taken for Unix timestamps, from 2001 to 2096. Smaller numbers are far more often sizes
// or counts.
const FIRST_EPOCH = 1e9;
const LAST_EPOCH = 4e9;

const NAME_OF_TIME = /(?:time|date|stamp|since|start|stop|created|updated|modified)$/i;
const NAME_OF_CODE = /(?:stat(?:e|us)|kind|type|mode|level|priority|role)$/i;
const NAME_OF_FLAG = /^(?:is|has|can)[A-Z]|(?:[Ee]nabled|[Dd]isabled|[Aa]ctive|[Pp]aused)$/;

/**
 * Returns a suggestion for refining the schema of one value in a reply, such as "this may be a timestamp", or undefined
 * if there is none. `samples` are all the values found at that position, and `name` is its name in the API.
 */
export function hintFor(samples: RpcValue[], name: string): string | undefined {
  const values = samples.filter((value) => value !== null);
  if (values.length === 0) return 'It was nil in the sample, so its type is unknown.';
  if (values.every((value) => Array.isArray(value))) return hintForArrays(values);
  if (values.includes(false) && values.some((value) => typeof value !== 'boolean'))
    return 'If false means none: nullIf: false';
  if (values.every((value) => typeof value === 'string')) return hintForStrings(values, name);
  const numbers = values.map((value) => (value instanceof RpcDouble ? value.value : value));
  if (!numbers.every((value) => typeof value === 'number' || typeof value === 'bigint')) return undefined;
  return hintForNumbers(numbers.map(Number), typeOf(values[0]!), name);
}

function hintForArrays(arrays: RpcValue[][]): string | undefined {
  if (arrays.every(({ length }) => length === 0))
    return 'It was empty in the sample, so its items are unknown.';
  const [types = [], ...others] = arrays.map((array) => array.map(typeOf));
  const isRow =
    new Set(types).size > 1 && types.length <= 12 && others.every((row) => isDeepStrictEqual(row, types));
  if (!isRow) return undefined;
  const columns = types.map((type, index) => `{ name: column${index + 1}, type: ${type} }`);
  return `If this is a row, in place of type and items: columns: [${columns.join(', ')}]`;
}

function hintForStrings(strings: string[], name: string): string | undefined {
  const nonEmpty = strings.filter((text) => text !== '');
  const nullIfSuffix = nonEmpty.length < strings.length ? ", nullIf: ''" : '';
  if (nonEmpty.length === 0) return undefined;
  if (nonEmpty.every((text) => /^-?(?:0|[1-9]\d{0,8})$/.test(text)))
    return `If this is a number: type: int, wireType: string${nullIfSuffix}`;
  if (nonEmpty.every((text) => /^-?\d+\.\d+$/.test(text)))
    return `If this is a number: type: double, wireType: string${nullIfSuffix}`;
  if (nonEmpty.every((text) => parseDateTime(text)))
    return `If this is a time: type: dateTime, wireType: string${nullIfSuffix}`;
  if (NAME_OF_CODE.test(name) && strings.every((text) => /^[A-Za-z]{1,2}$/.test(text)))
    return hintForCodes(strings);
  return undefined;
}

function hintForNumbers(numbers: number[], type: string, name: string): string | undefined {
  const nonZero = numbers.filter((number) => number !== 0);
  const isTime =
    nonZero.every((number) => number >= FIRST_EPOCH && number < LAST_EPOCH) &&
    (nonZero.length > 0 || NAME_OF_TIME.test(name));
  if (isTime)
    return `If these are seconds since 1970: type: dateTime, wireType: ${type}${nonZero.length < numbers.length ? ', nullIf: 0' : ''}`;
  if (type === 'double') return undefined;
  if (NAME_OF_FLAG.test(name) && nonZero.every((number) => number === 1))
    return 'If this is a flag: type: boolean';
  if (NAME_OF_CODE.test(name) && numbers.every((number) => Math.abs(number) <= 1000))
    return hintForCodes(numbers);
  return numbers.includes(-1) && numbers.every((number) => number >= -1)
    ? 'If -1 means none: nullIf: -1'
    : undefined;
}

function hintForCodes(codes: (string | number)[]): string {
  const entries = [...new Set(codes)].slice(0, 8).map((code, index) => `name${index + 1}: ${code}`);
  return `If this is a code, name every one: type: string, values: { ${entries.join(', ')} }`;
}
