import { type FieldError, validationProblem } from '../problems/problem.js';
import { type Json, pointerTo } from '../support/json.js';
import { maxJsonDepth, type ParsedJson, TOO_DEEP } from './json-text.js';

/** Takes a value that another parser has made. Lost digits and repeated members can no longer be seen in it. */
export function adoptJson(value: unknown, maxNesting: number): ParsedJson {
  const mistake = findMistake(value, '', maxJsonDepth(maxNesting));
  if (mistake) throw validationProblem([mistake]);
  return { value: value as Json, losses: [] };
}

function findMistake(value: unknown, pointer: string, depthLeft: number): FieldError | undefined {
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value))
    return undefined;
  if (typeof value === 'number') return { pointer, detail: 'Is too large for a double.' };
  // A Date from a reviver would go out as an empty struct.
  if (!/ (?:Object|Array)]/.test(Object.prototype.toString.call(value)))
    return { pointer, detail: 'Is not a JSON value.' };
  if (depthLeft === 0) return { pointer, detail: TOO_DEEP };
  for (const [name, member] of Object.entries(value as object)) {
    const mistake = findMistake(member, pointerTo(pointer, name), depthLeft - 1);
    if (mistake) return mistake;
  }
  return undefined;
}
