import type { UpstreamConfig } from '../../config/config.js';
import { allowsNil } from '../../json/value-schema.js';
import type { Operation } from '../../operations/operation.js';
import { isRequired, type Parameter } from '../../operations/parameter.js';
import { hasLocation } from '../../operations/result.js';
import { segmentsOf } from '../../operations/route-path.js';
import { isObject, type JsonObject } from '../../support/json.js';
import { CALL_PROBLEMS } from '../errors.js';
import { fieldExample, fieldsExample } from '../examples.js';
import {
  BYTES,
  camelCase,
  type OperationDescription,
  ETAG_HEADER,
  IDEMPOTENCY_KEY,
  IF_NONE_MATCH,
  jsonContent,
  NOT_MODIFIED,
  pascalCase,
  REPLAYED_HEADER,
  TEXT,
} from '../parts.js';
import { fieldsSchema, responseValueSchema, shownSchema, urlSchema, withFields } from '../value-schemas.js';

const LOCATION_HEADER = { Location: { description: 'The path of the new resource.', schema: TEXT } };
const RECORDED_HEADER = { 'Ledger-Recorded': { $ref: '#/components/headers/recorded' } };

/**
 * Builds the OpenAPI description of a route from the configuration. If the route has a ledger, its request also accepts
 * the ledger's labels, which its response does not echo.
 */
export function describeDeclared(operation: Operation, config: UpstreamConfig): OperationDescription {
  const { verb, path, method, docs, status, result } = operation;
  const operationId = docs.operationId ?? camelCase(`${verb.toLowerCase()} ${path.replaceAll('{', 'by ')}`);
  const ledger = config.ledgers.find((spec) => spec.operation === operation);
  const fields = [...operation.fields.values(), ...(ledger?.labels.values() ?? [])];
  const inBody = fields.filter(({ place }) => place === 'body');
  const inUrl = fields
    .filter(({ place }) => place !== 'body')
    .sort((a, b) => Number(isRequired(b)) - Number(isRequired(a)));
  const isRead = verb === 'GET';
  const location = hasLocation(operation, config.operations) && LOCATION_HEADER;
  const headers = isRead ? ETAG_HEADER : { ...REPLAYED_HEADER, ...location, ...(ledger && RECORDED_HEADER) };
  const calls = `Calls \`${method}\`.${ledger ? ` It is recorded in \`${ledger.path}\`.` : ''}`;
  const name = pascalCase(operationId);
  const success = { [status]: describeSuccess(operation, headers, name) };
  return {
    operationId,
    tag: docs.tags ?? segmentsOf(path)[0]!,
    deprecated: docs.deprecated,
    summary: docs.summary ?? `Call ${method}`,
    description: docs.description ? `${docs.description}\n\n${calls}` : calls,
    parameters: [...inUrl.map(describeParameter), isRead ? IF_NONE_MATCH : IDEMPOTENCY_KEY],
    requestBody: describeBody(operation, inBody, name),
    responses: isRead ? { ...success, ...NOT_MODIFIED } : success,
    problems: [
      ...CALL_PROBLEMS,
      'not-implemented',
      'unexpected-result',
      ...(result.contentType && allowsNil(result.schema) ? ['not-found' as const] : []),
    ],
    rules: [...operation.faults, ...config.faults],
  };
}

function describeBody(
  { verb, content, result }: Operation,
  fields: Parameter[],
  name: string,
): object | undefined {
  if (content) {
    const { description = 'The file as it is, of any media type.' } = shownSchema(content);
    const file = { 'application/octet-stream': { schema: BYTES } };
    return { description, required: isRequired(content), content: file };
  }
  if (fields.length === 0) return undefined;
  const resource = verb === 'POST' && result.name && result.schema.title;
  const schema = fieldsSchema(resource ? `New${resource}` : `${name}Body`, fields);
  return { required: fields.some(isRequired), content: jsonContent(schema, fieldsExample(fields)) };
}

function describeSuccess(operation: Operation, headers: object, name: string): object {
  const { contentType } = operation.result;
  if (contentType)
    return {
      description: 'The file, as an attachment.',
      headers,
      content: { [contentType]: { schema: BYTES } },
    };
  // The event stream is not a second media type here, as generated clients would type the value as "or a string".
  const description =
    operation.verb === 'GET'
      ? 'The value. With `Accept: text/event-stream`, the value and then each change, as events.'
      : 'Done.';
  const content = operation.status === 204 ? undefined : jsonContent(successSchema(operation, name));
  return { description, headers, content };
}

/** Builds the OpenAPI parameter for a field in the path or the query. */
export function describeParameter(param: Parameter): object {
  const { name, place } = param;
  const { description, ...shown } = shownSchema(param);
  // The schema's example is removed, or Swagger UI would fill it in even where the default is the right value.
  const schema = urlSchema({ ...shown, example: undefined });
  return { name, in: place, required: isRequired(param), description, schema, example: fieldExample(param) };
}

/** Builds the schema of a successful response. Objects are named by their `title`, or else after the operation. */
function successSchema({ result, fields }: Operation, operationName: string): JsonObject {
  if (result.name !== undefined) {
    const { title = `${operationName}Result`, ...id } = result.schema;
    return { title, ...withFields({ [result.name]: responseValueSchema(id) }, [...fields.values()]) };
  }
  const schema = responseValueSchema(result.schema);
  if (isObject(schema.items) && schema.items.properties)
    return { ...schema, items: { title: `${operationName}Item`, ...schema.items } };
  return schema.properties ? { title: `${operationName}Result`, ...schema } : schema;
}
