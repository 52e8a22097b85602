import { withRowsAsObjects } from '../json/schema-tree.js';
import { valueAt } from '../json/value-at.js';
import { typesOf, type ValueSchema } from '../json/value-schema.js';
import { differsWhenReceived, fromWire, isFlag } from '../json/wire-form.js';
import { type FieldError, Problem } from '../problems/problem.js';
import { fitsInt, type RpcType, type RpcValue, typeOf } from '../xmlrpc/values.js';
import type { Complain, RouteSettings } from './route-schema.js';
import { createCheck, type SchemaCheck } from './schema-check.js';
import { checkShape } from './shape-check.js';

export interface DeclaredResult {
  name: string | undefined;
  pick: string | undefined;
  /** The result as callers see it. */
  schema: ValueSchema;
  check: SchemaCheck;
  /** The schema as it was declared, if the picked value has another form on the wire. */
  wireSchema: ValueSchema | undefined;
  /** The types that the method itself may return. None means any. */
  wireTypes: RpcType[];
}

export function createResult(settings: RouteSettings['result'], complain: Complain): DeclaredResult {
  const { name, pick, ...declared }: Exclude<typeof settings, string> =
    typeof settings === 'string' ? { type: settings } : settings;
  checkShape(declared, 'result', complain);
  const schema = withRowsAsObjects(declared);
  return {
    name,
    pick,
    schema,
    check: createCheck(schema, complain),
    wireSchema: differsWhenReceived(declared) ? declared : undefined,
    wireTypes: pick ? ['array', 'struct'] : wireTypesOf(declared),
  };
}

function wireTypesOf(schema: ValueSchema): RpcType[] {
  if (schema.columns) return ['array'];
  return isFlag(schema) ? [...typesOf(schema), 'int', 'i8'] : typesOf(schema);
}

/** Picks, shapes and checks what a method returned, or throws with the place where it differs. */
export function shapeResult(method: string, result: DeclaredResult, returned: RpcValue): RpcValue {
  const { pick, schema, wireSchema } = result;
  const picked = pick ? valueAt(returned, pick) : returned;
  if (picked === undefined) throw missingPartProblem(method, returned, pick!, '"pick"');

  const errors: FieldError[] = [];
  const value = wireSchema ? fromWire(picked, wireSchema, 'result', errors) : picked;
  const types = typesOf(schema);
  if (errors.length === 0 && types.length > 0 && !types.some((type) => isOfType(value, type))) {
    const found = `a result of type ${typeOf(value)}${pick ? ` at ${pick}` : ''}`;
    throw unexpectedProblem(method, `${found}, and the route declares ${types.join(' or ')}.`);
  }
  const error = errors[0] ?? result.check(value, 'result')[0];
  if (!error) return value;
  throw unexpectedProblem(
    method,
    `a result that breaks the route's schema. ${error.pointer}: ${error.detail}`,
  );
}

export function missingPartProblem(
  method: string,
  returned: RpcValue,
  pointer: string,
  key: string,
): Problem {
  const cause = `a result of type ${typeOf(returned)} with nothing at ${pointer}.`;
  return unexpectedProblem(method, cause, key);
}

function unexpectedProblem(method: string, cause: string, key = '"result"'): Problem {
  const detail = `${method} returned ${cause} The call has run; correct the route's ${key} if the reply is right.`;
  return new Problem('unexpected-result', detail, { outcome: 'unknown' });
}

/** Servers pick the narrowest number type that fits, and the JSON is the same either way. */
function isOfType(value: RpcValue, type: RpcType): boolean {
  if (typeof value === 'number') return type === 'int' || type === 'i8' || type === 'double';
  return typeOf(value) === type || (type === 'int' && typeof value === 'bigint' && fitsInt(value));
}
