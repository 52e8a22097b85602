import { runBatch } from '../../bridge/batch.js';
import { type RawCall, runRawCall, unknownMethodProblem } from '../../bridge/raw-call.js';
import type { Upstream } from '../../bridge/upstream.js';
import { valueToJson } from '../../json/value-to-json.js';
import { describeMethod } from '../../openapi/operations/method.js';
import {
  describeAnyCall,
  describeBatch,
  describeMethodInfo,
  describeMethodList,
} from '../../openapi/operations/rpc.js';
import { readObjectBody, reportUnknown } from '../../operations/bind.js';
import { type FieldError, Problem, problemToJson, validationProblem } from '../../problems/problem.js';
import { isObject, type Json, type JsonObject } from '../../support/json.js';
import { type ApiResponse, type ApiRequest, type Endpoint, formOf, respondWithJson } from '../endpoint.js';

/** Creates an upstream's /rpc and /batch endpoints, which list and call XML-RPC methods by name. */
export function createRpcEndpoints(upstream: Upstream): Endpoint[] {
  const endpoints: Endpoint[] = [
    {
      verb: 'GET',
      path: '/rpc',
      scopes: ['read', 'rpc'],
      describe: describeMethodList,
      handle: () => listMethods(upstream),
    },
    {
      verb: 'GET',
      path: '/rpc/{method}',
      scopes: ['read', 'rpc'],
      describe: describeMethodInfo,
      handle: (request) => showMethod(upstream, request),
    },
    {
      verb: 'POST',
      path: '/rpc/{method}',
      scopes: ['rpc'],
      describe: () => describeAnyCall(upstream.config),
      describeMethod: (method) => describeMethod(method, upstream.config),
      handle: (request) => callMethod(upstream, request),
    },
    {
      verb: 'POST',
      path: '/batch',
      scopes: ['rpc'],
      describe: describeBatch,
      handle: (request) => callBatch(upstream, request),
    },
  ];
  return endpoints.map((endpoint) => ({ ...endpoint, upstream }));
}

async function listMethods(upstream: Upstream): Promise<ApiResponse> {
  await upstream.discovery.firstRound();
  return respondWithJson({
    discovery: upstream.discovery.inventory.state,
    methods: upstream.exposedMethods(),
  });
}

async function showMethod(upstream: Upstream, { pathValues }: ApiRequest): Promise<ApiResponse> {
  const name = pathValues.get('method')!;
  await upstream.discovery.firstRound();
  if (!upstream.isExposed(name)) throw unknownMethodProblem(name);
  const { methods, state } = upstream.discovery.inventory;
  const info = methods.get(name);
  if (info) return respondWithJson(info);
  throw new Problem(
    'unknown-method',
    `Discovery (${state}) has not found "${name}". A POST would still try it.`,
  );
}

async function callMethod(upstream: Upstream, request: ApiRequest): Promise<ApiResponse> {
  const method = request.pathValues.get('method')!;
  request.methods = [method];
  const { body, errors } = readEnvelope(request, 'params');
  const raw = toRawCall(method, body, '', errors);
  if (errors.length > 0) throw validationProblem(errors);
  return respondWithJson({ result: valueToJson(await runRawCall(upstream, raw, request), formOf(request)) });
}

async function callBatch(upstream: Upstream, request: ApiRequest): Promise<ApiResponse> {
  const raws = readCalls(request, upstream.config.limits.batch);
  request.methods = raws.map(({ method }) => method.slice(0, 256));
  const outcomes = await runBatch(upstream, raws, request);
  const results = outcomes.map((outcome) =>
    outcome instanceof Problem
      ? { problem: problemToJson(outcome, request) }
      : { result: valueToJson(outcome, formOf(request)) },
  );
  const isRepeatable = outcomes.every((outcome) => outcome instanceof Problem && !outcome.mayHaveActed);
  return { ...respondWithJson({ results }), isRepeatable };
}

const CALL_FIELDS = new Set(['method', 'params']);

function readCalls(request: ApiRequest, maxCalls: number): RawCall[] {
  const { body, errors } = readEnvelope(request, 'calls');
  const { calls } = body;
  if (!Array.isArray(calls) || calls.length > maxCalls) {
    const detail = `Must be an array of at most ${maxCalls} calls (limits.batch).`;
    throw validationProblem([...errors, { pointer: '/calls', detail }]);
  }
  const raws = calls.flatMap((entry: Json, index) => {
    const pointer = `/calls/${index}`;
    const call = isObject(entry) ? entry : {};
    reportUnknown(Object.keys(call), CALL_FIELDS, pointer, errors);
    if (typeof call.method === 'string') return toRawCall(call.method, call, pointer, errors);
    errors.push({ pointer: `${pointer}/method`, detail: 'Must be the name of a method.' });
    return [];
  });
  if (errors.length > 0) throw validationProblem(errors);
  return raws;
}

/** Returns the JSON body, with an error for each member other than `field` and for each unknown query parameter. */
function readEnvelope(request: ApiRequest, field: string): { body: JsonObject; errors: FieldError[] } {
  const body = readObjectBody(request, `{"${field}": […]}`);
  const errors = [...(request.body?.losses ?? [])];
  reportUnknown(Object.keys(body), new Set([field]), '', errors);
  reportUnknown(request.query.keys(), new Set(['typed']), '', errors);
  return { body, errors };
}

function toRawCall(
  method: string,
  { params = [] }: JsonObject,
  parent: string,
  errors: FieldError[],
): RawCall {
  const pointer = `${parent}/params`;
  if (Array.isArray(params)) return { method, params, pointer };
  errors.push({ pointer, detail: 'Must be an array of the parameters, in order.' });
  return { method, params: [], pointer };
}
