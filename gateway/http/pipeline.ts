import type { Request, Response } from 'express';
import { ANONYMOUS, authorize } from '../access/caller.js';
import {
  type ApiResponse,
  type ApiRequest,
  type ApiServices,
  type Endpoint,
  respondWithProblem,
} from '../api/endpoint.js';
import { markOutcomeUnknown, writeOnce } from '../api/idempotency.js';
import { Problem, shuttingDownProblem, toProblem } from '../problems/problem.js';
import type { KeyStore } from '../store/store.js';
import { waitForBatch } from '../support/batching.js';
import type { Telemetry } from '../telemetry/telemetry.js';
import { compressIfAccepted, isCompressible } from './compression.js';
import { isHandledByDocs, serveDocs } from './docs/serve.js';
import type { EventStreams } from './event-streams.js';
import { parseBody } from './body/parse.js';
import { beginRequest, endRequest, toRequestEvent, type HttpRequest } from './request.js';
import { bodyLimitsOf, type BufferedBodies, hasBody, readContent } from './body/read.js';
import { assertWellFormed, parseQuery } from './read-url.js';
import { refusalOf } from './server/refusals.js';
import { isPipelined, waitForEarlierResponses } from './pipelining.js';
import { identify, type Runtime } from './runtime.js';
import { isUnchanged, retainResponse, sendResponse } from './send-response.js';

/** The services that requests use, which persist across reloads of the configuration. */
export interface Services extends ApiServices {
  currentRuntime(): Runtime;
  telemetry: Telemetry;
  keys: KeyStore;
  streams: EventStreams;
  bodies: BufferedBodies;
  isClosing: boolean;
}

/**
 * Takes a request through the guards, routing, authentication and body parsing to its endpoint. Returns undefined if
 * the response has been written already.
 */
async function dispatch(
  req: Request,
  res: Response,
  request: HttpRequest,
  services: Services,
): Promise<ApiResponse | undefined> {
  const runtime = services.currentRuntime();
  const { config } = runtime;

  assertWellFormed(req);
  const wasPreflight = runtime.guardBrowser(req, res, runtime.router);
  if (wasPreflight) return undefined;
  if (services.isClosing) throw shuttingDownProblem();
  if (isHandledByDocs(request.path)) return serveDocs(req, res, request.path, config.limits.slowReaderMs);

  const { endpoint, pathValues } = runtime.router.match(req.method, request.path);
  request.endpoint = endpoint;
  request.pathValues = pathValues;
  if (endpoint.scopes.length > 0 && (runtime.authenticate || runtime.hostLogin || runtime.limitRate))
    await admit(req, request, runtime);

  const upstream = endpoint.upstream ?? endpoint.site?.[0];
  if (!upstream) return endpoint.handle(request, services);
  const { query, isTyped } = parseQuery(request.search);
  request.query = query;
  request.isTyped = isTyped;

  if (endpoint.verb === 'GET') {
    if (!endpoint.watch || req.method === 'HEAD' || !request.accept.includes('text/event-stream')) {
      return endpoint.handle(request, services);
    }
    const subscription = {
      ...endpoint.watch(request, services),
      feeds: upstream.feeds,
      expiresAt: request.caller?.expiresAt,
    };
    services.streams.open(res, request, subscription, config);
    return undefined;
  }

  // An empty upload has no body, but is recognized by its Content-Type.
  if (hasBody(req) || (endpoint.takesContent && req.headers['content-type'])) {
    const content = await readContent(req, request, bodyLimitsOf(endpoint, runtime), services.bodies);
    request.body = parseBody(content, req.headers['content-type'], endpoint, config.limits.nesting);
    const wait = request.memory.reserve(request.body?.memoryBytes ?? 0);
    if (wait) {
      // The parsed values are not in the memory budget yet, so they are dropped during the wait and parsed again.
      request.body = undefined;
      await wait;
      request.body = parseBody(content, req.headers['content-type'], endpoint, config.limits.nesting);
    }
  }
  const key = req.headers['idempotency-key']?.toString();
  const write = (): Promise<ApiResponse> => handleWrite(endpoint, request, services);
  if (key === undefined) return write();
  const identity = request.caller?.identity ?? 'anonymous';
  const keyed = { key, identity, endpoint, upstream, fleet: config.upstreams, request };
  const result = await writeOnce(keyed, services.keys, config.idempotency, write);
  // The first attempt may have run on another replica, so the reads cached here may be out of date.
  if (result.isReplay) upstream.noteWrite();
  return result;
}

/** Identifies the caller, and then applies the rate limit and checks the scopes. */
async function admit(req: Request, request: HttpRequest, runtime: Runtime): Promise<void> {
  try {
    request.caller = await identify(req, runtime);
  } catch (error) {
    const hasNoKey = !req.headers['x-api-key'] && !req.headers.authorization;
    const isUnknown = error instanceof Problem && error.code === 'unauthenticated';
    if (!request.endpoint!.admitsAnonymous || !hasNoKey || !isUnknown) throw error;
    request.caller = ANONYMOUS;
    return;
  }
  await runtime.limitRate?.(request.caller?.identity ?? `address:${request.address}`);
  if (!request.caller) return;
  request.memory.owner = request.caller.identity;
  const { scopes, upstream } = request.endpoint!;
  authorize(request.caller, scopes);
  if (upstream?.config.scope) authorize(request.caller, [upstream.config.scope]);
}

async function handleWrite(
  endpoint: Endpoint,
  request: ApiRequest,
  services: Services,
): Promise<ApiResponse> {
  let result: ApiResponse;
  try {
    result = await endpoint.handle(request, services);
  } catch (thrown) {
    result = respondWithProblem(toProblem(thrown), request);
  }
  if (!result.isRepeatable) endpoint.upstream?.noteWrite();
  return result;
}

/** Handles one HTTP request from start to finish: it sends the response or a problem, and records the telemetry. */
export async function handleRequest(req: Request, res: Response, services: Services): Promise<void> {
  const { forwarding, config } = services.currentRuntime();
  const { slowReaderMs } = config.limits;
  const request = beginRequest(req, forwarding, services.telemetry.traces);
  let result: ApiResponse | undefined;
  try {
    await (isPipelined(res) ? waitForEarlierResponses(req, res, request.address) : waitForBatch());
    result = await dispatch(req, res, request, services);
    result &&= retainResponse(result, request);
    if (result && isCompressible(result))
      result = await compressIfAccepted(req, result, isUnchanged(req, result), request.memory);
    if (result) sendResponse(req, res, result, request, slowReaderMs);
  } catch (thrown) {
    result = respondWithProblem(
      markOutcomeUnknown(toProblem(thrown), req.headers['idempotency-key']),
      request,
    );
    if (res.headersSent) res.destroy();
    else sendResponse(req, res, result, request, slowReaderMs);
  } finally {
    services.bodies.bytes -= request.bufferedBytes;
    endRequest(req, request);
  }
  services.telemetry.emit({ ...toRequestEvent(request, res.statusCode, result), ...refusalOf(req) });
}
