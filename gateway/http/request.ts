import { randomUUID } from 'node:crypto';
import type { Request } from 'express';
import type { ApiResponse, ApiRequest, Endpoint } from '../api/endpoint.js';
import { Reservation } from '../memory/budget.js';
import { releaseBuffer } from '../memory/shared-buffers.js';
import type { RequestEvent } from '../telemetry/events.js';
import type { Traces } from '../telemetry/traces.js';
import { isHandledByDocs } from './docs/serve.js';
import type { Forwarding } from './forwarding.js';
import { EMPTY_MAP, splitUrl } from './read-url.js';

/** The state of a request in flight, which the pipeline fills in step by step. */
export interface HttpRequest extends ApiRequest {
  verb: string;
  startedAt: number;
  address: string | undefined;
  endpoint: Endpoint | undefined;
  /** How many bytes of its body count towards `limits.bufferedBytes`. */
  bufferedBytes: number;
  /** The gateway has paused a body that the host had set flowing, and must resume it. */
  isBodyPaused: boolean;
  /** The body of a long response, which stays in the memory budget until the client has received it. */
  retained: Buffer | undefined;
}

/** Creates the state of a new request, with its id, trace span and memory reservation. Pair it with `endRequest`. */
export function beginRequest(req: Request, forwarding: Forwarding, traces: Traces | undefined): HttpRequest {
  const { headers, socket } = req;
  const givenId = headers['x-request-id']?.toString();
  const { path, search } = splitUrl(req.url);
  const address = forwarding.addressOf(req);
  // A host that listens to `data` has set the body flowing, and what arrives before the gateway listens would be lost.
  const isBodyPaused = req.readableFlowing === true;
  if (isBodyPaused) req.pause();
  return {
    id: givenId && /^[\w.:-]{1,128}$/.test(givenId) ? givenId : randomUUID(),
    verb: req.method,
    startedAt: performance.now(),
    path,
    search,
    prefix: forwarding.prefixOf(req),
    address,
    accept: headers.accept ?? '',
    isAbandoned: () => !socket.writable,
    span: traces?.begin(headers),
    memory: new Reservation('client', address),
    bufferedBytes: 0,
    isBodyPaused,
    retained: undefined,
    pathValues: EMPTY_MAP,
    query: EMPTY_MAP,
    isTyped: false,
    body: undefined,
    endpoint: undefined,
    caller: undefined,
    methods: undefined,
  };
}

/** Releases the request's memory. A response that the client has yet to read has a reservation of its own. */
export function endRequest(req: Request, { memory, retained, isBodyPaused }: HttpRequest): void {
  memory.close();
  if (retained) releaseBuffer(retained);
  if (isBodyPaused) req.resume();
}

/** Describes a finished request for the logs, metrics and traces. */
export function toRequestEvent(
  request: HttpRequest,
  status: number,
  result: ApiResponse | undefined,
): RequestEvent {
  const { endpoint } = request;
  return {
    kind: 'request',
    requestId: request.id,
    verb: request.verb,
    path: request.path,
    route: endpoint?.path ?? (isHandledByDocs(request.path) ? '/docs' : 'unmatched'),
    status,
    durationMs: performance.now() - request.startedAt,
    address: request.address,
    caller: request.caller?.name,
    upstream: endpoint?.upstream?.config.name,
    methods: request.methods,
    upstreams: request.upstreams,
    isWrite: endpoint !== undefined && endpoint.verb !== 'GET',
    isReplay: result?.isReplay ?? false,
    problem: result?.problem,
    span: request.span,
  };
}
