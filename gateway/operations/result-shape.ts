import { createShaper, ShapeError, type Shaper } from '../json/from-wire.js';
import { naturalType, presetValue } from '../json/json-to-value.js';
import { resultSchemaForCallers, mapSchema, walkSchema } from '../json/schema-tree.js';
import { describeMissing, valueAt } from '../json/value-at.js';
import {
  isFlag,
  isOfType,
  isSecret,
  typesBesideNil,
  typesOf,
  type ValueSchema,
} from '../json/value-schema.js';
import { type FieldError, Problem } from '../problems/problem.js';
import { type RpcType, type RpcValue, typeOf } from '../xmlrpc/values.js';
import { checkShape } from './checks/shape.js';
import { wireTypesOfValue } from './layout.js';
import { createCheck, type SchemaCheck } from './schema-check.js';
import type { ReportMistake, RouteSettings } from './schema/route.js';

/** A route's `result` settings, compiled into the functions that convert and validate what its method returns. */
export interface DeclaredResult {
  /** If set, the response is an object with the result under this name, beside the request's fields. */
  name: string | undefined;
  /** A JSON Pointer to the part of the returned value that is used. */
  pick: string | undefined;
  /** If set, the response is the result's bytes, with this media type. */
  contentType: string | undefined;
  shape: Shaper;
  /** The result as callers see it. */
  schema: ValueSchema;
  check: SchemaCheck;
  /** The types that the method itself may return. An empty list means any type. */
  wireTypes: RpcType[];
}

/** Compiles a route's `result` settings, and reports any mistakes in them. */
export function createResult(settings: RouteSettings['result'], report: ReportMistake): DeclaredResult {
  const { name, contentType, ...declared }: Exclude<typeof settings, string> =
    typeof settings === 'string' ? { type: settings } : settings;
  checkShape(declared, 'result', report);
  const schema = resultSchemaForCallers(declared);
  const types = typesBesideNil(schema);
  if (contentType && (types.length === 0 || types.some((type) => type !== 'base64' && type !== 'string')))
    report(['contentType'], 'Is for a result of type base64 or string.');
  if (types.includes('string') && /charset=(?!utf-8)/i.test(contentType ?? ''))
    report(['contentType'], 'A string goes out as UTF-8, so it can have no other charset.');
  if (contentType && name)
    report(['name'], 'With "contentType" the response is a file, which has no members.');
  return {
    name,
    pick: declared.pick,
    contentType,
    shape: createShaper(withUsableDefaults(declared, report)),
    schema,
    check: createCheck(schema, report),
    wireTypes: returnedTypesOf(declared),
  };
}

/**
 * Removes the defaults that must not appear in a response: secrets, and those that break their own schema. The latter
 * are a tolerated mistake, since earlier releases used a result's default only for documentation.
 */
function withUsableDefaults(declared: ValueSchema, report: ReportMistake): ValueSchema {
  const unusable = new Set<ValueSchema>();
  for (const [{ properties = {} }, path] of walkSchema(declared)) {
    for (const [name, member] of Object.entries(properties)) {
      const mistake = findDefaultMistake(member);
      if (mistake) report([...path, 'properties', name, 'default'], mistake, true);
      if (mistake || isSecret(member, 'default')) unusable.add(member);
    }
  }
  return mapSchema(declared, (inner) => (unusable.has(inner) ? { ...inner, default: undefined } : inner));
}

function findDefaultMistake(member: ValueSchema): string | undefined {
  if (member.default === undefined) return undefined;
  const schema = resultSchemaForCallers(member);
  const errors: FieldError[] = [];
  const value = presetValue(member.default, schema, errors);
  // A schema that does not compile is reported for the result as a whole.
  return (errors[0] ?? createCheck(schema, () => undefined)(value, '')[0])?.detail;
}

function returnedTypesOf({ nullIf, ...schema }: ValueSchema): RpcType[] {
  if (nullIf !== undefined) {
    const types = returnedTypesOf(schema);
    return types.length > 0 ? [...types, naturalType(nullIf)] : [];
  }
  if (schema.pick) return ['array', 'struct'];
  if (schema.columns) return ['array'];
  if (schema.wireType ?? schema.values) return wireTypesOfValue(schema);
  return isFlag(schema) ? [...typesOf(schema), 'int', 'i8'] : typesOf(schema);
}

/** Converts a method's return value to the declared form. Throws `unexpected-result` if it does not fit. */
export function shapeResult(method: string, result: DeclaredResult, returned: RpcValue): RpcValue {
  const { pick, schema } = result;
  let value: RpcValue;
  try {
    value = result.shape(returned);
  } catch (thrown) {
    if (!(thrown instanceof ShapeError)) throw thrown;
    if (pick && valueAt(returned, pick) === undefined)
      throw missingPartProblem(method, returned, pick, '"pick"');
    throw misfitProblem(method, { pointer: `result${thrown.pointer}`, detail: thrown.message });
  }
  const types = typesOf(schema);
  if (types.length > 0 && !types.some((type) => isOfType(value, type))) {
    const found = `a result of type ${typeOf(value)}${pick ? ` at ${pick}` : ''}`;
    throw unexpectedProblem(method, `${found}, and the route declares ${types.join(' or ')}.`);
  }
  const [error] = result.check(value, 'result');
  if (error) throw misfitProblem(method, error);
  return value;
}

function misfitProblem(method: string, { pointer, detail }: FieldError): Problem {
  return unexpectedProblem(method, `a result that breaks the route's schema. ${pointer}: ${detail}`);
}

/** Creates the problem for a result that has nothing at `pointer`. `key` names the route's setting to correct. */
export function missingPartProblem(
  method: string,
  returned: RpcValue,
  pointer: string,
  key: string,
): Problem {
  return unexpectedProblem(method, `a result ${describeMissing(returned, pointer)}`, key);
}

function unexpectedProblem(method: string, cause: string, key = '"result"'): Problem {
  const detail = `${method} returned ${cause} The call has run; correct the route's ${key} if the reply is right.`;
  return new Problem('unexpected-result', detail, { outcome: 'unknown' });
}
