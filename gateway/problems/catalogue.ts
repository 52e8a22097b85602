export interface ProblemKind {
  status: number;
  title: string;
  meaning: string;
  cure: string;
}

function kind(status: number, title: string, meaning: string, cure: string): ProblemKind {
  return { status, title, meaning, cure };
}

const CHECK_FIRST = 'If `outcome` is "unknown", check the state of the upstream before you repeat a write.';
const RETRY_LATER = 'Try again after `Retry-After`.';

/** Every error that the gateway can give. Codes are public: add to them, never rename one. */
export const CATALOGUE = {
  // The request
  'malformed-request': kind(
    400,
    'Malformed request',
    'The HTTP message, its URL or a header cannot be read.',
    'Correct what the detail names.',
  ),
  'malformed-json': kind(
    400,
    'Malformed JSON',
    'The body is not valid JSON, or not valid in its charset.',
    'Send JSON in UTF-8.',
  ),
  'route-not-found': kind(404, 'No such route', 'No route has this path.', 'Look the route up in `/docs`.'),
  'method-not-allowed': kind(
    405,
    'Method not allowed',
    'The path exists, but not with this HTTP verb.',
    'Use a verb from the `Allow` header.',
  ),
  'request-timeout': kind(
    408,
    'Request too slow',
    'The request did not arrive whole in time.',
    'Send it faster, or raise `limits.requestTimeoutMs`.',
  ),
  'request-too-large': kind(
    413,
    'Request too large',
    'The body, after inflating, is over the limit.',
    'Send less, or raise `limits.requestBytes`.',
  ),
  'unsupported-media-type': kind(
    415,
    'Body is not JSON',
    'The body has another media type or an unknown encoding.',
    'Send `Content-Type: application/json`.',
  ),
  'validation-failed': kind(
    422,
    'Invalid request',
    'Fields are missing, unknown or invalid, or cannot be sent exactly. No call was made.',
    'Correct each entry of `errors`.',
  ),
  'too-large-for-memory': kind(
    422,
    'Too large for the gateway’s memory',
    'The work needs more of the memory budget than one request can have, so waiting would not help.',
    'Ask for less at a time, or give the gateway more memory.',
  ),
  'headers-too-large': kind(
    431,
    'Headers too large',
    'The URL and headers are over 16 KiB.',
    'Send fewer or shorter headers.',
  ),
  // Nobody is left to read this one, so it shows only in logs and metrics. 499 is nginx's convention.
  'client-left': kind(
    499,
    'Client left',
    'The client hung up before its call was sent, so it was dropped. Seen only in logs and metrics.',
    'Give the client a timeout above the upstream’s `timeoutMs`.',
  ),

  // Access
  unauthenticated: kind(
    401,
    'Authentication required',
    'The API key, token or login is missing or invalid.',
    'Send `X-API-Key` or `Authorization: Bearer`.',
  ),
  'insufficient-scope': kind(
    403,
    'Scope missing',
    'The key or token lacks the scope of this route.',
    'Use one that has the scope named in the detail.',
  ),
  'host-not-allowed': kind(
    403,
    'Host name not allowed',
    'A gateway without authentication was reached under a name that it does not know.',
    'Add the name to `listen.allowedHosts`, or turn authentication on.',
  ),
  'origin-not-allowed': kind(
    403,
    'Origin not allowed',
    'A web page that is not listed tried to use the gateway.',
    'Add the page’s origin to `cors.origins`.',
  ),
  'rate-limited': kind(429, 'Too many requests', 'This caller is over `rateLimit`.', RETRY_LATER),
  'auth-unavailable': kind(
    503,
    'Cannot check the token',
    'The keys of the OIDC provider cannot be fetched.',
    'Check `auth.jwt` and the provider.',
  ),

  // Faults
  'not-found': kind(
    404,
    'Not found',
    'A rule maps the upstream’s answer to 404, or the ledger has no such entry.',
    'Check the name or id; `fault` has the upstream’s words.',
  ),
  'unknown-method': kind(
    404,
    'No such method',
    'The upstream has no such method, or `expose` hides it.',
    'Look the name up with `GET /rpc`.',
  ),
  conflict: kind(
    409,
    'Conflict',
    'A rule maps the upstream’s answer to 409, as for something that exists already.',
    'Use the existing resource, or change the request.',
  ),
  'plan-changed': kind(
    409,
    'The plan has changed',
    'The rows are not those of the dry run with this `planId`, or someone has since changed an entry that it touches.',
    'Make a new dry run, review it, and apply with its `planId`.',
  ),
  'ledger-identity': kind(
    409,
    'Ledger identity in conflict',
    'An upstream has the name of one stored ledger and the address of another, so neither is sent or changed.',
    'Correct the config, or run `nmm-gateway adopt --by name` or `--by address`.',
  ),
  'upstream-fault': kind(
    422,
    'The upstream refused the call',
    'The method failed with a fault, or with a result that a rule calls a failure. A rule may give it another status.',
    'Read `fault` for the upstream’s reason.',
  ),
  'wrong-parameters': kind(
    422,
    'Wrong parameters',
    'The method exists, but not with this number or these types of parameters.',
    'Compare with `GET /rpc/{method}`, and tag values to force their types.',
  ),
  'unsupported-value': kind(
    422,
    'Value not supported',
    'The upstream cannot take a value: a null or a 64-bit integer, or a character or date outside its `dialect`.',
    'Send another value in its place.',
  ),
  'not-implemented': kind(
    501,
    'The upstream lacks this method',
    'A declared route calls a method or signature that the upstream does not have.',
    'Correct the route or the `profile`; `nmm-gateway discover` shows what the upstream has.',
  ),
  'upstream-protocol-fault': kind(
    502,
    'Protocol fault',
    'The upstream reported a failure of XML-RPC or of its own system.',
    'Read `fault` and the upstream’s log.',
  ),

  // The way to the upstream
  'upstream-unreachable': kind(
    502,
    'Upstream unreachable',
    'No connection could be made.',
    'Check the upstream and its `url` with `nmm-gateway doctor`.',
  ),
  'upstream-tls': kind(
    502,
    'TLS failure',
    'The handshake failed, or one side does not trust the other’s certificate. The call did not run.',
    'Set `tls.fingerprint`, `tls.caFile`, `tls.legacy` or `tls.certFile`, as `nmm-gateway doctor` advises.',
  ),
  // Not 401: that would blame the caller's credentials.
  'upstream-auth': kind(
    502,
    'The upstream refused the gateway',
    'The upstream does not accept the gateway’s own login. The caller is not at fault. After a 403, the call may have run.',
    'Correct `user`, `password`, `authScheme`, `headers` or `login` in the gateway’s settings.',
  ),
  'upstream-connection-lost': kind(
    502,
    'Connection lost',
    'The connection broke before the whole reply had arrived.',
    CHECK_FIRST,
  ),
  'upstream-http-status': kind(
    502,
    'Unexpected HTTP status',
    'The upstream answered with a redirect or an HTTP error, and no fault.',
    'Check the path in its `url`.',
  ),
  'unreadable-reply': kind(
    502,
    'Unreadable reply',
    'The reply is not a whole, valid XML-RPC document in its charset.',
    CHECK_FIRST,
  ),
  'reply-too-large': kind(
    502,
    'Reply too large',
    'The reply, after inflating, is over the limit.',
    'Ask for less, or raise `limits.replyBytes`.',
  ),
  'unexpected-result': kind(
    502,
    'Unexpected result',
    'The call succeeded, but its result is not what the route declares.',
    'Correct the route’s `result`. A write has probably taken effect.',
  ),
  'queue-full': kind(503, 'Queue full', 'Too many calls are waiting for this upstream.', RETRY_LATER),
  'breaker-open': kind(
    503,
    'Upstream is down',
    'Several calls in a row failed in transport, so the upstream is being left alone for a moment.',
    RETRY_LATER,
  ),
  'upstream-timeout': kind(
    504,
    'Upstream timed out',
    'The deadline, `timeoutMs`, passed in the queue or on the wire.',
    CHECK_FIRST,
  ),

  // Idempotency keys
  'idempotency-in-progress': kind(
    409,
    'Still in progress',
    'The first request with this key is still running.',
    'Send the same request with the same key after `Retry-After`.',
  ),
  'idempotency-key-reused': kind(
    422,
    'Key used for another request',
    'This Idempotency-Key belongs to a different request.',
    'Make a new key for each new write.',
  ),
  'idempotency-interrupted': kind(
    502,
    'First attempt interrupted',
    'The gateway that held this key stopped before it recorded an answer. The key will not send again.',
    'Check the state of the upstream, and use a new key if the write is missing.',
  ),
  'answer-not-kept': kind(
    410,
    'First answer not kept',
    'The first request with this key was answered, but its long answer did not fit the store or has begun to expire.',
    'Do not repeat the write. The detail has the status of that answer.',
  ),
  'store-unavailable': kind(
    503,
    'Key store unavailable',
    'The store, on disk or in Redis, is away or damaged. A keyed write is not sent without it, but an earlier try may have been.',
    RETRY_LATER,
  ),
  'store-full': kind(
    503,
    'Key store full',
    'There is no room for another key or ledger entry, and live ones are never dropped.',
    'Free or raise what the detail names: a limit, the disk or Redis’s memory.',
  ),

  // The gateway
  'invalid-config': kind(
    422,
    'Reload rejected',
    'The new configuration is invalid, and the old one keeps serving.',
    'Correct what the detail names.',
  ),
  'internal-error': kind(
    500,
    'Internal error',
    'The gateway has a bug.',
    'Report it with the log line for `requestId`.',
  ),
  overloaded: kind(
    503,
    'Gateway overloaded',
    'The memory budget is in use, or a limit on buffered bodies or on watchers is reached.',
    RETRY_LATER,
  ),
  'not-ready': kind(
    503,
    'Not ready',
    'No upstream can be reached.',
    'See `GET /upstreams`, or run `nmm-gateway doctor`.',
  ),
  'shutting-down': kind(503, 'Shutting down', 'This listener is closing and takes no new work.', RETRY_LATER),
} satisfies Record<string, ProblemKind>;

export type ProblemCode = keyof typeof CATALOGUE;

export function isProblemCode(text: string): text is ProblemCode {
  return Object.hasOwn(CATALOGUE, text);
}

/** The code of a failure to which a fault rule gives this status. */
export function codeForStatus(status: number): ProblemCode {
  return status === 404 ? 'not-found' : status === 409 ? 'conflict' : 'upstream-fault';
}
