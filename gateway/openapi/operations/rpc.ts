import type { UpstreamConfig } from '../../config/config.js';
import type { JsonObject } from '../../support/json.js';
import { CALL_PROBLEMS } from '../errors.js';
import {
  type OperationDescription,
  IDEMPOTENCY_KEY,
  jsonContent,
  jsonResponse,
  listOf,
  objectSchema,
  OWN_TAGS,
  pathParameter,
  REPLAYED_HEADER,
  schemaRef,
  TEXT,
  TYPED,
} from '../parts.js';

/** The schema of an XML-RPC parameter list whose types are unknown. */
export const ANY_PARAMS = listOf(schemaRef('Value'));

const METHOD = pathParameter('method', 'The XML-RPC method.', TEXT, 'system.listMethods');
const tag = OWN_TAGS.rpc.name;

/** Describes GET /rpc. */
export function describeMethodList(): OperationDescription {
  return {
    operationId: 'listMethods',
    tag,
    summary: 'List the exposed methods',
    responses: { 200: jsonResponse('What discovery has found.', schemaRef('MethodList')) },
  };
}

/** Describes GET /rpc/{method}. */
export function describeMethodInfo(): OperationDescription {
  return {
    operationId: 'describeMethod',
    tag,
    summary: 'Show the signatures and help of a method',
    parameters: [METHOD],
    responses: { 200: jsonResponse('The method.', schemaRef('Method')) },
    problems: ['unknown-method'],
  };
}

/**
 * Describes POST /rpc/{method}, which calls any method. Only this and /batch list the `typed` parameter, because their
 * results can be any value. Elsewhere the tagged form would not match the result's schema.
 */
export function describeAnyCall({ faults }: UpstreamConfig): OperationDescription {
  return {
    operationId: 'callMethod',
    tag,
    summary: 'Call any exposed method, listed or not',
    parameters: [METHOD, IDEMPOTENCY_KEY, TYPED],
    ...describeExchange(
      objectSchema({ params: ANY_PARAMS }, ['params']),
      { params: [] },
      objectSchema({ result: schemaRef('Value') }),
    ),
    problems: [...CALL_PROBLEMS, 'unknown-method'],
    rules: faults,
  };
}

/** Describes POST /batch. */
export function describeBatch(): OperationDescription {
  const call = { title: 'BatchCall', ...objectSchema({ method: TEXT, params: ANY_PARAMS }, ['params']) };
  return {
    operationId: 'callBatch',
    tag,
    summary: 'Make several calls in order',
    description: 'Each call gets its own result or problem. A batch is not a transaction.',
    parameters: [IDEMPOTENCY_KEY, TYPED],
    ...describeExchange(
      objectSchema({ calls: listOf(call) }),
      { calls: [{ method: 'system.listMethods', params: [] }] },
      schemaRef('BatchResults'),
    ),
    problems: ['validation-failed'],
  };
}

/** Builds the JSON request body and the 200 response of an RPC operation from their schemas. */
export function describeExchange(
  request: JsonObject,
  example: unknown,
  result: object,
): Pick<OperationDescription, 'requestBody' | 'responses'> {
  return {
    requestBody: {
      required: 'required' in request,
      content: jsonContent({ ...request, additionalProperties: false }, example),
    },
    responses: { 200: { ...jsonResponse('The result.', result), headers: REPLAYED_HEADER } },
  };
}
