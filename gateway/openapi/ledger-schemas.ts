import { toJsonSchema } from '../json/value-schema.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { Parameter } from '../operations/operation.js';
import type { JsonObject } from '../support/json.js';
import { objectSchema } from './parts.js';

/** The words of a ledger, which is not below this folder. */
export interface LedgerWords {
  states: readonly string[];
  results: readonly string[];
}

const TIME = { type: 'string', format: 'date-time' };

function columnsOf({ operation, labels }: LedgerSpec): Parameter[] {
  return [...labels.values(), ...operation.fields.values()];
}

/** One item of what `apply` takes. */
export function rowSchema(spec: LedgerSpec): JsonObject {
  const columns = columnsOf(spec);
  const properties = columns.map(({ name, schema, isEchoed }) => [name, toJsonSchema(isEchoed ? schema : { ...schema, default: undefined }, 'request')] as const);
  const optional = columns.filter(({ fallback, isOptional }) => fallback !== undefined || isOptional).map(({ name }) => name);
  return { ...objectSchema(Object.fromEntries(properties), optional), additionalProperties: false };
}

/** A row with only what must be given, or nothing if a field has no example. */
export function rowExample(spec: LedgerSpec): JsonObject | undefined {
  const samples = columnsOf(spec)
    .filter(({ name, fallback, isOptional }) => spec.labels.has(name) || (fallback === undefined && !isOptional))
    .map(({ name, schema }) => [name, (toJsonSchema(schema, 'request').examples as JsonObject[] | undefined)?.[0]] as const);
  const isWhole = samples.every(([name, sample]) => sample !== undefined || spec.labels.has(name));
  return isWhole ? (Object.fromEntries(samples) as JsonObject) : undefined;
}

/** `isKept` is false for the entry of a result, which may be a row that the ledger does not hold. */
export function entrySchema(spec: LedgerSpec, states: readonly string[], isKept: boolean): JsonObject {
  const { idName, operation } = spec;
  const columns = columnsOf(spec).filter(({ isEchoed }) => isEchoed);
  const properties = {
    ...(idName !== undefined && { [idName]: toJsonSchema(operation.result.schema, 'reply') }),
    ...Object.fromEntries(columns.map(({ name, schema }) => [name, toJsonSchema(schema, 'reply')])),
    state: { type: 'string', enum: states, description: 'What the gateway last learnt. The upstream may have changed since.' },
    createdAt: TIME,
    checkedAt: { ...TIME, description: 'When it was last sent.' },
    problem: objectSchema(
      {
        code: { type: 'string' },
        status: { type: 'integer' },
        detail: { type: 'string' },
        fault: objectSchema({ code: { type: ['integer', 'string', 'null'] }, string: { type: 'string' } }),
        outcome: { type: 'string', enum: ['not-sent', 'unknown'] },
      },
      ['fault', 'outcome'],
    ),
  };
  const optional = columns.filter(({ isOptional }) => isOptional).map(({ name }) => name);
  return objectSchema(properties, [...optional, idName ?? [], 'problem', isKept ? [] : ['state', 'createdAt', 'checkedAt']].flat());
}
