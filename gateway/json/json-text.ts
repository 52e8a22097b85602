import { memoryBudget } from '../memory/budget.js';
import { type FieldError, MAX_FIELD_ERRORS, Problem, validationProblem } from '../problems/problem.js';
import { type Json, pointerTo } from '../support/json.js';

/** A parsed JSON body. */
export interface ParsedJson {
  value: Json;
  /** Errors for what `JSON.parse` silently loses: digits of long numbers, and duplicate members. */
  losses: FieldError[];
  /** The estimated size of the values, for the memory budget. */
  memoryBytes?: number;
}

interface OpenContainer {
  /** The member names seen so far. It is undefined for an array. */
  names: Set<string> | undefined;
  /** The name or index of the current member or item. */
  step: string | number;
}

/** The error message for a value that is nested more deeply than the limit. */
export const TOO_DEEP = 'Is nested too deeply (limits.nesting).';
const NUMBER = /[\d.eE+-]+/y;

// Three bytes of text can make an object, which takes hundreds once it is converted for a call.
const BYTES_PER_VALUE = 256;
// The fraction of a request's memory limit that the values may take. The rest is for the text and its copies.
const MAX_VALUES_SHARE = 0.88;
const VALUES_PER_CONTAINER = 8;

/**
 * Parses a JSON request body. Throws a Problem if it is malformed, is nested too deeply, or has too many values for the
 * memory budget. Data that parsing loses is reported in `losses`, and not thrown.
 */
export function parseJson(text: string, maxNesting: number): ParsedJson {
  const { losses, size } = scanJson(text, maxJsonDepth(maxNesting));
  let value: Json;
  try {
    value = JSON.parse(text) as Json;
  } catch (error) {
    throw new Problem('malformed-json', `The body is not valid JSON: ${(error as Error).message}.`);
  }
  if (losses.at(-1)?.detail === TOO_DEEP) throw validationProblem(losses);
  return { value, losses, memoryBytes: size * BYTES_PER_VALUE };
}

/**
 * Returns the JSON depth to allow for a given `limits.nesting`. It leaves a margin for `$struct` wrappers and the
 * envelope of a batch. The exact limit is applied when the values are converted.
 */
export function maxJsonDepth(maxNesting: number): number {
  return 2 * maxNesting + 8;
}

/**
 * Scans JSON text to count its values and find what parsing would lose. It runs before `JSON.parse`, because too many
 * values would fill the heap, so it must cope with text that is not valid JSON.
 */
function scanJson(text: string, maxDepth: number): { losses: FieldError[]; size: number } {
  const losses: FieldError[] = [];
  const open: OpenContainer[] = [];
  function report(detail: string): void {
    if (losses.length === MAX_FIELD_ERRORS || losses.at(-1)?.detail === TOO_DEEP) return;
    const pointer = open.reduce((path, { step }) => pointerTo(path, String(step).slice(0, 200)), '');
    losses.push({ pointer, detail });
  }
  const maxValues = Math.floor((memoryBudget.maxBytes() * MAX_VALUES_SHARE) / BYTES_PER_VALUE);
  let size = 0;
  let isNameNext = false;

  for (let at = 0; at < text.length && size <= maxValues; at++) {
    const character = text[at]!;
    if (character === '"') {
      const end = endOfString(text, at);
      const container = open.at(-1);
      if (isNameNext && container?.names) {
        const raw = text.slice(at + 1, end);
        try {
          container.step = raw.includes('\\') ? (JSON.parse(`"${raw}"`) as string) : raw;
        } catch {
          // `JSON.parse` will stop here too, and say why.
          break;
        }
        if (container.names.has(container.step)) report('Is given twice.');
        container.names.add(container.step);
      }
      isNameNext = false;
      at = end;
    } else if (character === ',') {
      const container = open.at(-1);
      if (container && !container.names) (container.step as number)++;
      isNameNext = true;
      size++;
    } else if (character === '{' || character === '[') {
      if (open.length === maxDepth) report(TOO_DEEP);
      open.push({ names: character === '{' ? new Set() : undefined, step: 0 });
      isNameNext = true;
      size += VALUES_PER_CONTAINER;
    } else if (character === '}' || character === ']') {
      open.pop();
    } else if (character >= '0' && character <= '9') {
      NUMBER.lastIndex = at;
      const literal = NUMBER.exec(text)![0];
      if (!isExactNumber(literal)) report('Would be rounded. Write a long integer as {"$i8": "digits"}.');
      at += literal.length - 1;
    }
  }
  if (size <= maxValues) return { losses, size };
  if (open.length > maxDepth) throw validationProblem([{ pointer: '', detail: TOO_DEEP }]);
  const detail = `The JSON has more than ${maxValues} values (an array or object counts as ${VALUES_PER_CONTAINER}), which is too many for ${memoryBudget.describe()}. Send less, or give the gateway more memory.`;
  throw new Problem('request-too-large', detail);
}

function endOfString(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    // A quote is escaped if an odd number of backslashes comes before it.
    let backslashes = 0;
    while (text[at - backslashes - 1] === '\\') backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return text.length;
}

/**
 * Whether a decimal literal survives conversion to a double with all its digits. 0.1 does, and 9007199254740993 does
 * not.
 */
export function isExactNumber(literal: string): boolean {
  if (literal.length <= 15 && !/e/i.test(literal)) return true;
  const value = Number(literal);
  if (!Number.isFinite(value) || literal.length > 400) return false;
  const digits = significantDigits(literal);
  if (digits === significantDigits(String(value))) return true;
  return digits.length <= 100 && digits === significantDigits(value.toPrecision(digits.length));
}

function significantDigits(literal: string): string {
  return literal.replace(/e.*|[.+-]/gi, '').replace(/^0+|0+$/g, '');
}
