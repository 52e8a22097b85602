import { randomUUID } from 'node:crypto';
import type { Request } from 'express';
import type { Answer, ApiRequest, Endpoint } from '../api/endpoint.js';
import type { RequestEvent } from '../telemetry/events.js';
import type { Traces } from '../telemetry/traces.js';
import { isDocsPath } from './docs/serve.js';
import type { Forwarding } from './forwarding.js';
import { NOTHING, splitUrl } from './read-url.js';
import { holdValues, type Tally } from './body/room.js';

/** A request on its way, and what has been learnt of it. */
export interface HttpRequest extends ApiRequest {
  verb: string;
  startedAt: number;
  address: string | undefined;
  endpoint: Endpoint | undefined;
  held: Tally;
}

export function beginRequest(
  req: Request,
  forwarding: Forwarding,
  traces: Traces | undefined,
  all: Tally,
): HttpRequest {
  const { headers, socket } = req;
  const givenId = headers['x-request-id']?.toString();
  const { path, search } = splitUrl(req.url);
  const held = { bytes: 0, values: 0 };
  return {
    id: givenId && /^[\w.:-]{1,128}$/.test(givenId) ? givenId : randomUUID(),
    verb: req.method,
    startedAt: performance.now(),
    path,
    search,
    prefix: forwarding.prefixOf(req),
    address: forwarding.addressOf(req),
    accept: headers.accept ?? '',
    isAbandoned: () => !socket.writable,
    span: traces?.begin(headers),
    held,
    hold: (values) => holdValues(all, held, values),
    pathValues: NOTHING,
    query: NOTHING,
    isTyped: false,
    body: undefined,
    endpoint: undefined,
    caller: undefined,
    methods: undefined,
  };
}

export function toRequestEvent(
  request: HttpRequest,
  status: number,
  result: Answer | undefined,
): RequestEvent {
  const { endpoint } = request;
  return {
    kind: 'request',
    requestId: request.id,
    verb: request.verb,
    path: request.path,
    route: endpoint?.path ?? (isDocsPath(request.path) ? '/docs' : 'unmatched'),
    status,
    durationMs: performance.now() - request.startedAt,
    address: request.address,
    caller: request.caller?.name,
    upstream: endpoint?.upstream?.config.name,
    methods: request.methods,
    isWrite: endpoint !== undefined && endpoint.verb !== 'GET',
    isReplay: result?.isReplay ?? false,
    problem: result?.problem,
    span: request.span,
  };
}
