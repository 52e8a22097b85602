import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { JsonObject } from '../support/json.js';
import { withFields } from './declared-operations.js';
import { objectSchema, pascalCase, schemaRef } from './parts.js';
import { replySchema } from './value-schemas.js';

/** The words of a ledger, which is not below this folder. */
export interface LedgerWords {
  states: readonly string[];
  results: readonly string[];
}

const TIME = { type: 'string', format: 'date-time' };

const LAST_PROBLEM = objectSchema(
  { code: schemaRef('ProblemCode'), status: { type: 'integer' }, detail: { type: 'string' }, fault: schemaRef('Fault'), outcome: schemaRef('Outcome') },
  ['fault', 'outcome'],
);

/** `isKept` is false for the entry of a result, which may be a row that the ledger does not hold. */
export function entrySchema(spec: LedgerSpec, { states }: LedgerWords, isKept = true): JsonObject {
  const { idName, operation, path } = spec;
  const members = {
    ...(idName !== undefined && { [idName]: replySchema({ ...operation.result.schema, title: undefined }) }),
    state: { type: 'string', enum: states, description: 'What the gateway last learnt. The upstream may have changed since.' },
    createdAt: TIME,
    checkedAt: { ...TIME, description: 'When it was last sent.' },
    problem: { title: 'LastProblem', ...LAST_PROBLEM },
  };
  const optional = [idName ?? [], 'problem', isKept ? [] : ['state', 'createdAt', 'checkedAt']].flat();
  return { title: pascalCase(`${path} ${isKept ? 'entry' : 'result entry'}`), ...withFields(members, spec.columns, optional) };
}

export function resultsSchema(spec: LedgerSpec, words: LedgerWords): JsonObject {
  const members = { result: { type: 'string', enum: words.results }, entry: entrySchema(spec, words, false), problem: schemaRef('Problem') };
  const results = { type: 'array', items: { title: pascalCase(`${spec.path} result`), ...objectSchema(members, ['problem']) } };
  const warnings = { type: 'array', items: { type: 'string' } };
  return { title: pascalCase(`${spec.path} results`), ...objectSchema({ results, warnings }, ['warnings']) };
}
