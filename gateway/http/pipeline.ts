import type { Request, Response } from 'express';
import { ANONYMOUS, authorize } from '../access/caller.js';
import {
  type Answer,
  type ApiRequest,
  type ApiServices,
  type Endpoint,
  problemAnswer,
} from '../api/endpoint.js';
import { doubtIfKeyed, writeOnce } from '../api/idempotency.js';
import { Problem, shuttingDownProblem, toProblem } from '../problems/problem.js';
import type { KeyStore } from '../store/store.js';
import { fallInStep } from '../support/lockstep.js';
import type { Telemetry } from '../telemetry/telemetry.js';
import { encodeFor, isCompressible } from './compression.js';
import { isDocsPath, serveDocs } from './docs/serve.js';
import type { EventStreams } from './event-streams.js';
import { parseBody } from './body/parse.js';
import { beginRequest, endRequest, toRequestEvent, type HttpRequest } from './request.js';
import { bodyLimitsOf, type BufferedBodies, hasBody, takeContent } from './body/read.js';
import { assertReadable, parseQuery } from './read-url.js';
import { refusalOf } from './server/refusals.js';
import { isPipelined, waitForEarlierAnswers } from './pipelining.js';
import { identify, type Runtime } from './runtime.js';
import { isUnchanged, retainAnswer, sendAnswer } from './send-answer.js';

/** What outlives a reload. */
export interface Services extends ApiServices {
  currentRuntime(): Runtime;
  telemetry: Telemetry;
  keys: KeyStore;
  streams: EventStreams;
  bodies: BufferedBodies;
  isClosing: boolean;
}

/** The whole way of a request. Gives nothing where the response has been written already. */
async function answer(
  req: Request,
  res: Response,
  request: HttpRequest,
  services: Services,
): Promise<Answer | undefined> {
  const runtime = services.currentRuntime();
  const { config } = runtime;

  assertReadable(req);
  const wasPreflight = runtime.guardBrowser(req, res, runtime.router);
  if (wasPreflight) return undefined;
  if (services.isClosing) throw shuttingDownProblem();
  if (isDocsPath(request.path)) return serveDocs(req, res, request.path, config.limits.slowReaderMs);

  const { endpoint, pathValues } = runtime.router.match(req.method, request.path);
  request.endpoint = endpoint;
  request.pathValues = pathValues;
  if (endpoint.scopes.length > 0 && (runtime.authenticate || runtime.hostLogin || runtime.limitRate))
    await admit(req, request, runtime);

  const upstream = endpoint.upstream ?? endpoint.site?.[0];
  if (!upstream) return endpoint.handle(request, services);
  ({ query: request.query, isTyped: request.isTyped } = parseQuery(request.search));

  if (endpoint.verb === 'GET') {
    if (!endpoint.watch || req.method === 'HEAD' || !request.accept.includes('text/event-stream')) {
      return endpoint.handle(request, services);
    }
    const subscription = {
      ...endpoint.watch(request, services),
      feeds: upstream.feeds,
      expiresAt: request.caller?.expiresAt,
    };
    return void services.streams.open(res, request, subscription, config);
  }

  // An empty file still has a type.
  if (hasBody(req) || (endpoint.takesContent && req.headers['content-type'])) {
    const content = await takeContent(req, request, bodyLimitsOf(endpoint, runtime), services.bodies);
    request.body = parseBody(content, req.headers['content-type'], endpoint, config.limits.nesting);
    const wait = request.memory.reserve(request.body?.memoryBytes ?? 0);
    if (wait) {
      // The values have no reservation yet, so they are dropped for the wait and made again.
      request.body = undefined;
      await wait;
      request.body = parseBody(content, req.headers['content-type'], endpoint, config.limits.nesting);
    }
  }
  const key = req.headers['idempotency-key']?.toString();
  const write = (): Promise<Answer> => handleWrite(endpoint, request, services);
  if (key === undefined) return write();
  const identity = request.caller?.identity ?? 'anonymous';
  const keyed = { key, identity, endpoint, upstream, fleet: config.upstreams, request };
  const result = await writeOnce(keyed, services.keys, config.idempotency, write);
  // The first attempt may have run on another replica.
  if (result.isReplay) upstream.noteWrite();
  return result;
}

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

async function handleWrite(endpoint: Endpoint, request: ApiRequest, services: Services): Promise<Answer> {
  let result: Answer;
  try {
    result = await endpoint.handle(request, services);
  } catch (thrown) {
    result = problemAnswer(toProblem(thrown), request);
  }
  if (!result.isRepeatable) endpoint.upstream?.noteWrite();
  return result;
}

export async function handleRequest(req: Request, res: Response, services: Services): Promise<void> {
  const { forwarding, config } = services.currentRuntime();
  const { slowReaderMs } = config.limits;
  const request = beginRequest(req, forwarding, services.telemetry.traces);
  let result: Answer | undefined;
  try {
    await (isPipelined(res) ? waitForEarlierAnswers(req, res, request.address) : fallInStep());
    result = await answer(req, res, request, services);
    result &&= retainAnswer(result, request);
    if (result && isCompressible(result))
      result = await encodeFor(req, result, isUnchanged(req, result), request.memory);
    if (result) sendAnswer(req, res, result, request, slowReaderMs);
  } catch (thrown) {
    result = problemAnswer(doubtIfKeyed(toProblem(thrown), req.headers['idempotency-key']), request);
    if (res.headersSent) res.destroy();
    else sendAnswer(req, res, result, request, slowReaderMs);
  } finally {
    services.bodies.bytes -= request.bufferedBytes;
    endRequest(req, request);
  }
  services.telemetry.emit({ ...toRequestEvent(request, res.statusCode, result), ...refusalOf(req) });
}
