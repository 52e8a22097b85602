import type { UpstreamConfig } from '../../config/config.js';
import { allowsNil, isSecret } from '../../json/value-schema.js';
import type { Operation, Parameter } from '../../operations/operation.js';
import { isRequired } from '../../operations/parameter.js';
import { hasLocation } from '../../operations/result.js';
import { segmentsOf } from '../../operations/route-path.js';
import { isObject, type JsonObject } from '../../support/json.js';
import { CALL_PROBLEMS } from '../errors.js';
import { fieldExample, fieldsExample } from '../examples.js';
import {
  camelCase,
  type Description,
  ETAG_HEADER,
  IDEMPOTENCY_KEY,
  IF_NONE_MATCH,
  jsonContent,
  NOT_MODIFIED,
  objectSchema,
  pascalCase,
  REPLAYED_HEADER,
} from '../parts.js';
import { fieldsSchema, replySchema, shownSchema, urlSchema } from '../value-schemas.js';

// Not OpenAPI 3.1's own way to say it, but the one that generators and Swagger UI read.
const BYTES = { type: 'string', format: 'binary' };

/** `labels` are more fields of the body, which the answer does not echo. */
export function describeDeclared(
  operation: Operation,
  { operations, faults }: UpstreamConfig,
  labels: Parameter[] = [],
): Description {
  const { verb, path, method, docs, status, result, content } = operation;
  const operationId = docs.operationId ?? camelCase(`${verb.toLowerCase()} ${path.replaceAll('{', 'by ')}`);
  const fields = [...operation.fields.values(), ...labels];
  const inBody = fields.filter(({ place }) => place === 'body');
  const inUrl = fields
    .filter(({ place }) => place !== 'body')
    .sort((a, b) => Number(isRequired(b)) - Number(isRequired(a)));
  const isRead = verb === 'GET';
  const bodyTitle =
    verb === 'POST' && result.name && result.schema.title
      ? `New${result.schema.title}`
      : `${pascalCase(operationId)}Body`;
  const location = hasLocation(operation, operations) && {
    Location: { description: 'The path of the new resource.', schema: { type: 'string' } },
  };
  const success = {
    // The event stream is not a second media type here, as generated clients would type the value as "or a string".
    description: result.contentType
      ? 'The file, as an attachment.'
      : isRead
        ? 'The value. With `Accept: text/event-stream`, the value and then each change, as events.'
        : 'Done.',
    headers: isRead ? ETAG_HEADER : { ...REPLAYED_HEADER, ...location },
    content: result.contentType
      ? { [result.contentType]: { schema: BYTES } }
      : status === 204
        ? undefined
        : jsonContent(answerSchema(operation, pascalCase(operationId))),
  };
  return {
    operationId,
    tag: segmentsOf(path)[0]!,
    summary: docs.summary ?? `Call ${method}`,
    description: [docs.description, `Calls \`${method}\`.`].filter(Boolean).join('\n\n'),
    parameters: [...inUrl.map(describeParameter), isRead ? IF_NONE_MATCH : IDEMPOTENCY_KEY],
    requestBody: content
      ? describeContent(content)
      : inBody.length === 0
        ? undefined
        : {
            required: inBody.some(isRequired),
            content: jsonContent(fieldsSchema(bodyTitle, inBody), fieldsExample(inBody)),
          },
    responses: isRead ? { [status]: success, ...NOT_MODIFIED } : { [status]: success },
    problems: [
      ...CALL_PROBLEMS,
      'not-implemented',
      'unexpected-result',
      ...(result.contentType && allowsNil(result.schema) ? ['not-found' as const] : []),
    ],
    rules: [...operation.faults, ...faults],
  };
}

function describeContent(param: Parameter): object {
  const { description = 'The file as it is, of any media type.' } = shownSchema(param);
  return {
    description,
    required: isRequired(param),
    content: { 'application/octet-stream': { schema: BYTES } },
  };
}

export function describeParameter(param: Parameter): object {
  const { description, ...schema } = shownSchema(param);
  // Swagger UI would fill in the schema's example, over a default that is right.
  const shown = urlSchema({ ...schema, example: undefined });
  return {
    name: param.name,
    in: param.place,
    required: isRequired(param),
    description,
    schema: shown,
    example: fieldExample(param),
  };
}

/** Objects are named by their `title`, or else after the operation. */
function answerSchema({ result, fields }: Operation, operationName: string): JsonObject {
  if (result.name !== undefined) {
    const { title = `${operationName}Result`, ...id } = result.schema;
    return { title, ...withFields({ [result.name]: replySchema(id) }, [...fields.values()]) };
  }
  const schema = replySchema(result.schema);
  if (isObject(schema.items) && schema.items.properties)
    return { ...schema, items: { title: `${operationName}Item`, ...schema.items } };
  return schema.properties ? { title: `${operationName}Result`, ...schema } : schema;
}

/** An object of some members and of the fields as they were sent. */
export function withFields(
  members: Record<string, object>,
  fields: Parameter[],
  optionalMembers: string[] = [],
): JsonObject {
  const echoed = fields.filter(({ isEchoed }) => isEchoed);
  const sent = Object.fromEntries(echoed.map(({ name, schema }) => [name, replySchema(schema)]));
  const optional = echoed
    .filter(({ isOptional, schema }) => isOptional || isSecret(schema, 'default'))
    .map(({ name }) => name);
  return objectSchema({ ...members, ...sent }, [...optionalMembers, ...optional]);
}
