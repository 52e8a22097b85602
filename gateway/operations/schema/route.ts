import { z } from 'zod';
import type { ValueSchema } from '../../json/value-schema.js';
import { flag, integer, json, scopeName, section, text } from '../../support/schema-parts.js';
import { isMethodName } from '../../xmlrpc/values.js';
import { faultRules } from './fault-rule.js';
import {
  keywords,
  namedExample,
  namedSchema,
  PROPERTIES_DESCRIPTION,
  schemaSection,
  typeName,
} from './keywords.js';
import { ledgerSchema } from './ledger.js';
import { VERBS } from '../route-path.js';

/** The schema of a setting that names an XML-RPC method. */
export const methodName = z.string().refine(isMethodName, 'Must be an XML-RPC method name.');

const LOGIN_PARTS = ['session', 'user', 'password'] as const;

const member: z.ZodType<ValueSchema> = schemaSection({
  from: z
    .enum(LOGIN_PARTS)
    .optional()
    .describe('Sends the upstream’s `user` or `password`, or the `session` that its `login` returned.'),
  ...keywords,
});

const param = schemaSection(
  {
    name: text().describe('The name of the field in the path, the query or the body.'),
    in: z
      .enum(['path', 'query', 'body', 'content'])
      .optional()
      .describe('Where the OpenAPI document shows it. `content` makes it the whole body, as a file.'),
    defaultFrom: z
      .literal('upstreamHost')
      .optional()
      .describe('`upstreamHost` sends the upstream’s host name when the caller gives nothing.'),
    from: z
      .enum([...LOGIN_PARTS, 'caller'])
      .optional()
      .describe(
        'Sends the upstream’s `user` or `password`, the `session` of its `login`, or the name of the `caller`.',
      ),
    flatten: flag().optional().describe('Makes each member of this struct a field of its own.'),
    optional: flag().optional().describe('Leaves it out of the call when it is not given.'),
    writeOnly: flag().optional().describe('Keeps it out of responses, and its default out of the document.'),
    ...keywords,
    properties: z.record(z.string(), member).optional().describe(PROPERTIES_DESCRIPTION),
  },
  namedExample,
);

const mediaType = z
  .string()
  .regex(/^[\w.+-]+\/[\w.+-]+(?: *; *[\w-]+=[ !#-~]+)?$/, 'Must be a media type, such as application/pdf.');

const ROUTE = new RegExp(`^(?:${VERBS.join('|')}) +(?:/(?:[\\w~-][\\w.~:@-]*|\\{[A-Za-z_][\\w-]*\\}))+$`);

/** The schema of a route's verb and path, such as "GET /streams/{id}". */
export const verbAndPath = z
  .string()
  .regex(
    ROUTE,
    `Must be a verb in capitals (${VERBS.join(', ')}) and a path, such as "GET /streams/{id}". ` +
      'Placeholders go in braces, and query parameters only under "params".',
  );

// A larger body would not fit in one JavaScript string once it is encoded as base64.
const MAX_REQUEST_BYTES = 256 * 1024 * 1024;

const result = schemaSection({
  name: text()
    .optional()
    .describe('Responds with an object: the result under this name, beside the fields that were sent.'),
  contentType: mediaType.optional().describe('Responds with the result as a file of this media type.'),
  ...keywords,
});

/** What to write in place of the keys of an OpenAPI operation. */
const OPENAPI_KEY_ADVICE = {
  parameters: 'Write "params", as in "params: [{ name: id, type: int }]".',
  requestBody: 'The fields of the body go under "params", as in "params: [{ name: title, type: string }]".',
  responses: 'Write the schema of a success under "result", as in "result: { type: int }".',
};

const route = section(
  {
    route: verbAndPath.describe(
      'A verb and a path, such as `GET /items/{id}`. Use GET only if the method changes nothing.',
    ),
    call: methodName.describe('The XML-RPC method.'),
    operationId: z
      .string()
      .regex(/^[A-Za-z][A-Za-z0-9]*$/, 'Must be letters and digits, such as "createStream".')
      .optional()
      .describe('Names the route in the OpenAPI document, and so in generated clients.'),
    summary: z.string().optional().describe('One line about the route, for the OpenAPI document.'),
    description: z.string().optional().describe('More about the route, for the OpenAPI document.'),
    tags: z
      .array(text(), 'Must be a list, as in "tags: [users]".')
      .min(1, 'Must name at least one tag.')
      .optional()
      .describe('Groups the route in the OpenAPI document. By default, the first segment of its path.'),
    deprecated: flag().optional().describe('Marks the route as deprecated in the document. It still works.'),
    params: z
      .array(param)
      .default([])
      .describe('The fields that callers give. They go out in this order, unless `send` lays them out.'),
    send: z
      .array(json, "Must be a list: the method's parameters, in order.")
      .optional()
      .describe('The method’s parameters as a literal, with `{ $param: NAME }` where a field goes.'),
    status: integer(200, 204).default(200).describe('The HTTP status of a success. 204 has no body.'),
    result: z
      .union([typeName, result])
      .default('any')
      .describe('A type, or a schema that may also shape the result. Any other reply is a 502.'),
    faults: faultRules.default([]).describe('Fault rules for this route, which come before the upstream’s.'),
    scope: scopeName().optional().describe('The scope that a caller needs, in place of `read` or `write`.'),
    timeoutMs: integer(1).optional().describe('The deadline of its call, in place of the upstream’s.'),
    requestBytes: integer(1, MAX_REQUEST_BYTES)
      .optional()
      .describe('The largest request body, in place of `limits.requestBytes`.'),
    lowerOnError: text()
      .optional()
      .describe('GET only: an `int` parameter that is lowered by one, up to three times, after an HTTP 500.'),
    cacheMs: integer(0).optional().describe('GET only: how long a response is cached. By default it is not.'),
    watchMs: integer(50).optional().describe('GET only: how often to poll for watchers. By default 1000.'),
    ledger: ledgerSchema(namedSchema).optional().describe('POST only: remembers what the route has created.'),
  },
  { forKeys: OPENAPI_KEY_ADVICE },
);

/** The schema of the `routes` list of an upstream or a profile. */
export const routes = z.array(route);

/** One item of a route's `params`, after validation. */
export type ParamSettings = z.output<typeof param>;
/** One item of `routes`, after validation. */
export type RouteSettings = z.output<typeof route>;

/**
 * Reports a mistake in the configuration, at a path relative to the part of a route that is being read. A tolerated
 * mistake fails only the `check` command, since earlier releases served the other routes of such a configuration.
 */
export type ReportMistake = (path: (string | number)[], message: string, isTolerated?: boolean) => void;

/** Returns a reporter for a nested setting, which puts `parent` in front of every path. */
export function below(report: ReportMistake, ...parent: (string | number)[]): ReportMistake {
  return (path, ...rest) => report([...parent, ...path], ...rest);
}
