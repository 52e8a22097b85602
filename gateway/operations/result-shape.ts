import { createShaper, Misfit, type Shaper } from '../json/from-wire.js';
import { naturalType, presetValue } from '../json/json-to-value.js';
import { asShaped, rewrite, walkSchema } from '../json/schema-tree.js';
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
import type { Complain, RouteSettings } from './schema/route.js';

export interface DeclaredResult {
  name: string | undefined;
  pick: string | undefined;
  /** The answer is the result's bytes, of this media type. */
  contentType: string | undefined;
  shape: Shaper;
  /** The result as callers see it. */
  schema: ValueSchema;
  check: SchemaCheck;
  /** The types that the method itself may return. None means any. */
  wireTypes: RpcType[];
}

export function createResult(settings: RouteSettings['result'], complain: Complain): DeclaredResult {
  const { name, contentType, ...declared }: Exclude<typeof settings, string> =
    typeof settings === 'string' ? { type: settings } : settings;
  checkShape(declared, 'result', complain);
  const schema = asShaped(declared);
  const types = typesBesideNil(schema);
  if (contentType && (types.length === 0 || types.some((type) => type !== 'base64' && type !== 'string')))
    complain(['contentType'], 'Is for a result of type base64 or string.');
  if (types.includes('string') && /charset=(?!utf-8)/i.test(contentType ?? ''))
    complain(['contentType'], 'A string goes out as UTF-8, so it can have no other charset.');
  if (contentType && name)
    complain(['name'], 'With "contentType" the answer is a file, which has no members.');
  return {
    name,
    pick: declared.pick,
    contentType,
    shape: createShaper(withUsableDefaults(declared, complain)),
    schema,
    check: createCheck(schema, complain),
    wireTypes: returnedTypesOf(declared),
  };
}

/**
 * Leaves out the defaults that must not reach an answer: a secret, and one that breaks its own schema. The second is
 * tolerated, since earlier releases took a result's default for documentation only.
 */
function withUsableDefaults(declared: ValueSchema, complain: Complain): ValueSchema {
  const unusable = new Set<ValueSchema>();
  for (const [{ properties = {} }, path] of walkSchema(declared)) {
    for (const [name, member] of Object.entries(properties)) {
      const mistake = findDefaultMistake(member);
      if (mistake) complain([...path, 'properties', name, 'default'], mistake, true);
      if (mistake || isSecret(member, 'default')) unusable.add(member);
    }
  }
  return rewrite(declared, (inner) => (unusable.has(inner) ? { ...inner, default: undefined } : inner));
}

function findDefaultMistake(member: ValueSchema): string | undefined {
  if (member.default === undefined) return undefined;
  const schema = asShaped(member);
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

/** Shapes and checks what a method returned, or throws with the place where it differs. */
export function shapeResult(method: string, result: DeclaredResult, returned: RpcValue): RpcValue {
  const { pick, schema } = result;
  let value: RpcValue;
  try {
    value = result.shape(returned);
  } catch (thrown) {
    if (!(thrown instanceof Misfit)) throw thrown;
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
