import { jsonToScalar, Refusal } from '../json/json-to-scalar.js';
import { validationProblem } from '../problems/problem.js';

/** A flag in a query, such as `typed` or `dryRun`. Its name alone means true. */
export function readFlag(query: ReadonlyMap<string, string[]>, name: string): boolean {
  const flag = jsonToScalar.boolean((query.get(name)?.join() ?? 'false') || 'true');
  if (flag instanceof Refusal) throw validationProblem([{ pointer: `/${name}`, detail: flag.detail }]);
  return flag === true;
}
