import { formatSignature, type MethodInfo, type Signature, type SignatureType } from '../discovery/signatures.js';
import { toJsonSchema } from '../json/value-schema.js';
import type { FaultRule } from '../operations/fault-rules.js';
import type { Json } from '../support/json.js';
import { camelCase, IDEMPOTENCY_KEY, jsonContent, jsonResponse, objectSchema, type Description } from './parts.js';
import { pathParameter, REPLAYED_HEADER, schemaRef, TYPED, UPSTREAM_ERRORS } from './parts.js';

const SAMPLES: Record<SignatureType, Json> = {
  int: 0,
  i8: 0,
  double: 0.5,
  boolean: false,
  string: '',
  dateTime: '2010-05-07T17:05:55',
  base64: 'aGVsbG8=',
  nil: null,
  array: [],
  struct: {},
  any: '',
};

const ANY_PARAMS = { type: 'array', items: schemaRef('Value') };
const METHOD = pathParameter('method', 'The XML-RPC method.', { type: 'string', examples: ['system.listMethods'] });

export function describeMethodList(): Description {
  return {
    operationId: 'listMethods',
    tag: 'rpc',
    summary: 'List the exposed methods',
    responses: { 200: jsonResponse('What discovery has found.', schemaRef('MethodList')) },
  };
}

export function describeMethodInfo(): Description {
  return {
    operationId: 'describeMethod',
    tag: 'rpc',
    summary: 'Show the signatures and help of a method',
    parameters: [METHOD],
    responses: { 200: jsonResponse('The method.', schemaRef('Method')) },
    errorStatuses: [404],
  };
}

export function describeAnyCall(rules: FaultRule[]): Description {
  return {
    operationId: 'callMethod',
    tag: 'rpc',
    summary: 'Call any exposed method, listed or not',
    ...describeExchange(paramsBody(ANY_PARAMS), { params: [] }, objectSchema({ result: schemaRef('Value') })),
    parameters: [METHOD, TYPED, IDEMPOTENCY_KEY],
    errorStatuses: [...UPSTREAM_ERRORS, ...rules.map((rule) => rule.status)],
  };
}

export function describeCall({ name, signatures, help }: MethodInfo, rules: FaultRule[]): Description {
  return {
    ...describeAnyCall(rules),
    operationId: camelCase(`call ${name}`),
    tag: 'methods',
    summary: help.trim().split('\n', 1)[0]!.slice(0, 120).toWellFormed() || `Call ${name}`,
    description: asCodeBlock([...signatures.map((each) => formatSignature(name, each)), '', help].join('\n').trim() || name),
    ...describeExchange(
      paramsBody(eitherOf(signatures.map(paramsSchema)) ?? ANY_PARAMS),
      { params: signatures[0]?.params.map((type) => SAMPLES[type]) ?? [] },
      objectSchema({ result: eitherOf(signatures.map(resultSchema)) ?? schemaRef('Value') }),
    ),
  };
}

export function describeBatch(): Description {
  const entry = objectSchema({ method: { type: 'string' }, params: ANY_PARAMS }, ['params']);
  return {
    operationId: 'callBatch',
    tag: 'rpc',
    summary: 'Make several calls in order',
    description: 'Each call gets its own result or problem. A batch is not a transaction.',
    ...describeExchange(
      objectSchema({ calls: { type: 'array', items: entry } }),
      { calls: [{ method: 'system.listMethods', params: [] }] },
      schemaRef('BatchResults'),
    ),
    errorStatuses: [409, 422, 502, 503],
  };
}

function describeExchange(request: object, example: unknown, result: object): Pick<Description, 'parameters' | 'requestBody' | 'responses'> {
  return {
    parameters: [TYPED, IDEMPOTENCY_KEY],
    requestBody: { required: true, content: jsonContent({ ...request, additionalProperties: false }, example) },
    responses: { 200: { ...jsonResponse('The result.', result), headers: REPLAYED_HEADER } },
  };
}

function paramsBody(params: object): object {
  return objectSchema({ params }, ['params']);
}

function paramsSchema({ params }: Signature): object {
  const prefixItems = params.map((type) => toJsonSchema({ type }, 'request'));
  return params.length > 0 ? { type: 'array', prefixItems, maxItems: params.length } : { ...ANY_PARAMS, maxItems: 0 };
}

function resultSchema({ result }: Signature): object {
  return toJsonSchema({ type: result }, 'reply');
}

function eitherOf(schemas: object[]): object | undefined {
  return schemas.length > 1 ? { anyOf: schemas } : schemas[0];
}

/** A description is Markdown, and a server's help is text: it goes in a fence that it cannot close. */
function asCodeBlock(text: string): string {
  const longestRun = (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = '`'.repeat(longestRun + 1);
  return `${fence}\n${text}\n${fence}`;
}
