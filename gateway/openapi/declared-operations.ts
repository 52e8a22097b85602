import type { UpstreamConfig } from '../config/config.js';
import { isSecret, toJsonSchema, withoutSecrets } from '../json/value-schema.js';
import type { Operation, Parameter } from '../operations/operation.js';
import { hasLocation } from '../operations/result.js';
import { segmentsOf } from '../operations/route-path.js';
import type { JsonObject } from '../support/json.js';
import { camelCase, IDEMPOTENCY_KEY, jsonContent, objectSchema, type Description } from './parts.js';
import { REPLAYED_HEADER, TYPED, UPSTREAM_ERRORS } from './parts.js';

export function describeDeclared(operation: Operation, { operations, faults }: UpstreamConfig): Description {
  const { verb, path, method, docs, status } = operation;
  const fields = [...operation.fields.values()];
  const isRead = verb === 'GET';
  const inUrl = fields.filter(({ place }) => place !== 'body').map(describeParameter);
  return {
    operationId: docs.operationId ?? camelCase(`${verb.toLowerCase()} ${path.replaceAll('{', 'by ')}`),
    tag: segmentsOf(path)[0]!,
    summary: docs.summary ?? `Call ${method}`,
    description: [docs.description, `Calls \`${method}\`.`].filter(Boolean).join('\n\n'),
    parameters: [...inUrl, TYPED, ...(isRead ? [] : [IDEMPOTENCY_KEY])],
    requestBody: describeBody(fields.filter(({ place }) => place === 'body')),
    responses: {
      [status]: describeSuccess(operation, hasLocation(operation, operations)),
      ...(isRead && { 304: { description: 'The value still has the ETag in `If-None-Match`.' } }),
    },
    errorStatuses: [...UPSTREAM_ERRORS, 501, ...[...operation.faults, ...faults].map((rule) => rule.status)],
  };
}

function isRequired({ place, fallback, isOptional }: Parameter): boolean {
  return place === 'path' || (fallback === undefined && !isOptional);
}

/** The document is public, so the default of a secret stays out of it. */
function requestSchema({ schema, isEchoed }: Parameter): JsonObject {
  return toJsonSchema(isEchoed ? schema : { ...schema, default: undefined }, 'request');
}

function describeParameter(param: Parameter): object {
  const { name, place, schema } = param;
  const { description, example } = withoutSecrets(schema);
  return { name, in: place, required: isRequired(param), description, schema: requestSchema(param), example };
}

function describeBody(fields: Parameter[]): object | undefined {
  if (fields.length === 0) return undefined;
  const properties = Object.fromEntries(fields.map((field) => [field.name, requestSchema(field)]));
  const optional = fields.filter((field) => !isRequired(field)).map(({ name }) => name);
  const samples = fields.map(({ name, schema, isEchoed }) => {
    const shown = withoutSecrets(schema);
    return [name, shown.example ?? (isEchoed ? shown.default : undefined)];
  });
  // A partial example would not be valid; Swagger UI then makes one from the schema.
  const isWhole = fields.every((field, index) => !isRequired(field) || samples[index]![1] !== undefined);
  const schema = { ...objectSchema(properties, optional), additionalProperties: false };
  return {
    required: fields.some(isRequired),
    content: jsonContent(schema, isWhole ? Object.fromEntries(samples) : undefined),
  };
}

function describeSuccess(operation: Operation, isLocatable: boolean): object {
  const text = (description: string): object => ({ description, schema: { type: 'string' } });
  const isRead = operation.verb === 'GET';
  const headers = isRead
    ? { ETag: text('Send it back in `If-None-Match`.') }
    : { ...REPLAYED_HEADER, ...(isLocatable && { Location: text('The path of the new resource.') }) };
  if (operation.status === 204) return { description: 'Done.', headers };
  const content = jsonContent(resultSchema(operation));
  if (!isRead) return { description: 'Done.', headers, content };
  // The event stream is not a second media type here, as generated clients would type the value as "or a string".
  const description = 'The value. With `Accept: text/event-stream`, the value and then each change, as events.';
  return { description, headers, content };
}

function resultSchema({ result, fields }: Operation): JsonObject {
  const schema = toJsonSchema(result.schema, 'reply');
  if (result.name === undefined) return schema;
  const echoed = [...fields.values()].filter(({ isEchoed }) => isEchoed);
  const sent = Object.fromEntries(echoed.map((param) => [param.name, toJsonSchema(param.schema, 'reply')]));
  const optional = echoed.filter((field) => field.isOptional || isSecret(field.schema, 'default')).map(({ name }) => name);
  return objectSchema({ [result.name]: schema, ...sent }, optional);
}
