import { createRequire } from 'node:module';
import type { Ajv, ErrorObject } from 'ajv';
import type { FormatsPlugin } from 'ajv-formats';
import { toJsonSchema } from '../json/json-schema.js';
import { someSchema } from '../json/schema-tree.js';
import { isSecret, typesOf, type ValueSchema } from '../json/value-schema.js';
import { NUMERIC, valueToJson } from '../json/value-to-json.js';
import { type FieldError, MAX_FIELD_ERRORS } from '../problems/problem.js';
import { isHost } from '../support/hosts.js';
import { pointerTo } from '../support/json.js';
import { didYouMean } from '../support/suggest.js';
import type { RpcType, RpcValue } from '../xmlrpc/values.js';
import { createQuickCheck, limitsOf } from './quick-check.js';
import type { ReportMistake } from './schema/route.js';

/** Lists what a value breaks of a schema, with pointers below `pointer`. */
export type SchemaCheck = (value: RpcValue, pointer: string) => FieldError[];

let ajv: Ajv | undefined;

function loadAjv(): Ajv {
  const require = createRequire(import.meta.url);
  const { Ajv } = require('ajv') as typeof import('ajv');
  const { default: addFormats } = require('ajv-formats') as { default: FormatsPlugin };
  const bare = new Ajv({
    allErrors: true,
    verbose: true,
    ownProperties: true,
    strictTypes: false,
    strictNumbers: false,
    allowUnionTypes: true,
    multipleOfPrecision: 9,
    // The config's own schema has checked the keywords, and Ajv's meta-schema is slow to compile.
    meta: false,
    validateSchema: false,
  });
  return addFormats(bare).addFormat('host', isHost).addKeyword('secretKeywords');
}

const NO_ERRORS: FieldError[] = [];

/** Compiles a schema into a check of values. It does not check the top-level type, which the conversion has done. */
export function createCheck(schema: ValueSchema, reportMistake: ReportMistake): SchemaCheck {
  try {
    if (limitsOf(schema).length === 0) return () => NO_ERRORS;
    assertLimitsApply(schema);
    const surelyPasses = createQuickCheck(schema);
    if (!surelyPasses) return compileCheck(schema);
    let check: SchemaCheck | undefined;
    return (value, pointer) =>
      surelyPasses(value) ? NO_ERRORS : (check ??= compileCheck(schema))(value, pointer);
  } catch (error) {
    // Ajv quotes the pattern or format that it cannot use.
    const cause = someSchema(schema, (inner) => isSecret(inner, 'pattern') || isSecret(inner, 'format'))
      ? 'check its keywords, and the variables in them'
      : (error as Error).message.replace(/ ignored in schema.*/, '');
    reportMistake([], `The schema is invalid: ${cause}.`);
    return () => NO_ERRORS;
  }
}

function compileCheck(schema: ValueSchema): SchemaCheck {
  ajv ??= loadAjv();
  const jsonSchema = toJsonSchema(schema);
  const validate = ajv.compile(jsonSchema);
  // Ajv would keep every schema of every reload.
  ajv.removeSchema(jsonSchema);
  return (value, pointer) => {
    if (validate(valueToJson(value, NUMERIC))) return NO_ERRORS;
    return validate
      .errors!.slice(0, MAX_FIELD_ERRORS)
      .map((error) => describe(error, pointer + error.instancePath));
  };
}

const TYPES_OF_LIMITS: [RegExp, RpcType[]][] = [
  [/imum$|^multipleOf$/, ['int', 'i8', 'double']],
  [/Length$|^pattern$/, ['string', 'dateTime', 'base64']],
  [/items$/i, ['array']],
  [/properties$|^required$/i, ['struct']],
];

/** JSON Schema ignores a limit that is for another type, such as `minimum` on a string. */
function assertLimitsApply(schema: ValueSchema): void {
  const types = typesOf(schema);
  for (const keyword of types.length > 0 ? Object.keys(schema) : []) {
    const [, fitting] = TYPES_OF_LIMITS.find(([pattern]) => pattern.test(keyword)) ?? [];
    if (fitting && !types.some((type) => fitting.includes(type)))
      throw new Error(`"${keyword}" has no effect on the type ${types.join(' or ')}`);
  }
  for (const inner of [schema.items ?? [], Object.values(schema.properties ?? {})].flat())
    assertLimitsApply(inner);
}

function describe({ keyword, params, message = '', parentSchema }: ErrorObject, pointer: string): FieldError {
  if (isSecret(parentSchema as ValueSchema, keyword))
    return { pointer, detail: `Does not meet its "${keyword}".` };
  if (keyword === 'required') {
    return { pointer: pointerTo(pointer, params.missingProperty as string), detail: 'Is required.' };
  }
  if (keyword === 'additionalProperties') {
    const known = Object.keys((parentSchema?.properties as object | undefined) ?? {});
    return unknownField(pointer, params.additionalProperty as string, known);
  }
  if (keyword === 'enum')
    return { pointer, detail: `Must be one of ${JSON.stringify(params.allowedValues)}.` };
  if (params.format === 'host')
    return { pointer, detail: 'Must be an IPv4 address, an IPv6 address or a host name.' };
  return { pointer, detail: `M${message.slice(1).replace('NOT', 'not')}.` };
}

/** Creates the validation error for an undeclared field, suggesting a known name that is spelled similarly. */
export function unknownField(parent: string, name: string, knownNames: Iterable<string>): FieldError {
  return { pointer: pointerTo(parent, name), detail: `Is not a known field.${didYouMean(name, knownNames)}` };
}
