import { type FieldError, validationProblem } from '../problems/problem.js';
import { type Json, pointerTo } from '../support/json.js';
import { maxJsonDepth, type ParsedJson, TOO_DEEP } from './json-text.js';

/**
 * Validates a body that other code has already parsed, such as a host application's middleware, and returns it as
 * `parseJson` would. Rounded numbers and duplicate members can no longer be detected in it.
 */
export function adoptJson(value: unknown, maxNesting: number): ParsedJson {
  const error = findInvalidValue(value, '', maxJsonDepth(maxNesting));
  if (error) throw validationProblem([error]);
  return { value: value as Json, losses: [] };
}

function findInvalidValue(value: unknown, pointer: string, depthLeft: number): FieldError | undefined {
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value))
    return undefined;
  if (typeof value === 'number') return { pointer, detail: 'Is too large for a double.' };
  // A Date that a reviver created would be sent as an empty struct.
  if (!/ (?:Object|Array)]/.test(Object.prototype.toString.call(value)))
    return { pointer, detail: 'Is not a JSON value.' };
  if (depthLeft === 0) return { pointer, detail: TOO_DEEP };
  for (const [name, member] of Object.entries(value as object)) {
    const error = findInvalidValue(member, pointerTo(pointer, name), depthLeft - 1);
    if (error) return error;
  }
  return undefined;
}
