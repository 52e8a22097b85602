import { jsonToScalar, ConversionFailure } from '../json/json-to-scalar.js';
import { validationProblem } from '../problems/problem.js';

/** Parses a boolean query parameter, such as `dryRun`. It is false if absent, and true if it has no value. */
export function readFlag(query: ReadonlyMap<string, string[]>, name: string): boolean {
  const flag = jsonToScalar.boolean((query.get(name)?.join() ?? 'false') || 'true');
  if (flag instanceof ConversionFailure)
    throw validationProblem([{ pointer: `/${name}`, detail: flag.detail }]);
  return flag === true;
}
