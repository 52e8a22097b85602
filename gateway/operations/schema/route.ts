import { z } from 'zod';
import { TYPE_NAMES, type TypeName, type ValueSchema } from '../../json/value-schema.js';
import { flag, integer, json, scopeName, section, text } from '../../support/schema-parts.js';
import { isMethodName } from '../../xmlrpc/values.js';
import { faultRules, pointer } from './fault-rule.js';
import { ledgerSchema } from './ledger.js';
import { VERBS } from '../route-path.js';

export const methodName = z.string().refine(isMethodName, 'Must be an XML-RPC method name.');
const typeNames = Object.keys(TYPE_NAMES) as [TypeName, ...TypeName[]];
const typeName = z.enum(typeNames, `Must be one of: ${typeNames.join(', ')}.`);
const nested: z.ZodType<ValueSchema> = z.lazy(() => valueSchema);
const column: z.ZodType<ValueSchema & { name: string }> = z.lazy(() => namedSchema);

const keywords = z
  .object({
    type: z.union([typeName, z.array(typeName).min(1)]),
    title: z.string().regex(/^[A-Za-z][A-Za-z0-9]*$/, 'Must be letters and digits, such as "Stream".'),
    description: z.string(),
    default: json,
    example: json,
    const: json,
    enum: z.array(json).min(1),
    minimum: z.number(),
    maximum: z.number(),
    exclusiveMinimum: z.number(),
    exclusiveMaximum: z.number(),
    multipleOf: z.number().positive(),
    minLength: integer(0),
    maxLength: integer(0),
    pattern: z.string(),
    format: z.string(),
    items: nested,
    minItems: integer(0),
    maxItems: integer(0),
    uniqueItems: flag(),
    properties: z.record(z.string(), nested),
    additionalProperties: z.union([z.boolean(), nested]),
    required: z.array(
      z.string(),
      'Must list members of a struct. A parameter is required unless it has "default" or "optional".',
    ),
    minProperties: integer(0),
    maxProperties: integer(0),
    anyOf: z.array(nested).min(1),
    oneOf: z.array(nested).min(1),
    wireName: text(),
    wireType: typeName,
    pick: pointer,
    nullIf: json,
    others: z.literal('drop'),
    columns: z.array(column).min(1),
  })
  .partial().shape;

const valueSchema = section(keywords);
const namedSchema = section({ name: text(), ...keywords });

const param = section({
  name: text(),
  in: z.enum(['path', 'query', 'body', 'content']).optional(),
  defaultFrom: z.literal('upstreamHost').optional(),
  from: z.enum(['session', 'user', 'password', 'caller']).optional(),
  flatten: flag().optional(),
  optional: flag().optional(),
  writeOnly: flag().optional(),
  ...keywords,
});

const mediaType = z
  .string()
  .regex(/^[\w.+-]+\/[\w.+-]+(?: *; *[\w-]+=[ !#-~]+)?$/, 'Must be a media type, such as application/pdf.');

const ROUTE = new RegExp(`^(?:${VERBS.join('|')}) +(?:/(?:[\\w~-][\\w.~:@-]*|\\{[A-Za-z_][\\w-]*\\}))+$`);

// As base64, more would not fit in one string.
const MAX_REQUEST_BYTES = 256 * 1024 * 1024;

const route = section({
  route: z
    .string()
    .regex(
      ROUTE,
      `Must be a verb in capitals (${VERBS.join(', ')}) and a path, such as "GET /streams/{id}". ` +
        'Placeholders go in braces, and query parameters only under "params".',
    ),
  call: methodName,
  operationId: z
    .string()
    .regex(/^[A-Za-z][A-Za-z0-9]*$/, 'Must be letters and digits, such as "createStream".')
    .optional(),
  summary: z.string().optional(),
  description: z.string().optional(),
  params: z.array(param).default([]),
  send: z.array(json, "Must be a list: the method's parameters, in order.").optional(),
  status: integer(200, 204).default(200),
  result: z
    .union([typeName, section({ name: text().optional(), contentType: mediaType.optional(), ...keywords })])
    .default('any'),
  faults: faultRules.default([]),
  scope: scopeName().optional(),
  timeoutMs: integer(1).optional(),
  requestBytes: integer(1, MAX_REQUEST_BYTES).optional(),
  lowerOnError: text().optional(),
  cacheMs: integer(0).optional(),
  watchMs: integer(50).optional(),
  ledger: ledgerSchema(namedSchema).optional(),
});

export const routes = z.array(route);

export type ParamSettings = z.output<typeof param>;
export type RouteSettings = z.output<typeof route>;

/**
 * Reports a mistake at a key below the part of a route that is being read. One that `isTolerated` fails only `check`, since
 * earlier releases served the other routes of such a config.
 */
export type Complain = (path: (string | number)[], message: string, isTolerated?: boolean) => void;

export function below(complain: Complain, ...parent: (string | number)[]): Complain {
  return (path, ...rest) => complain([...parent, ...path], ...rest);
}
