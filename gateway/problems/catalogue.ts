/** The documentation of one problem code, as `GET /problems` and the manual show it. */
export interface ProblemKind {
  status: number;
  title: string;
  meaning: string;
  /** How to fix the problem. */
  cure: string;
}

function kind(status: number, title: string, meaning: string, cure: string): ProblemKind {
  return { status, title, meaning, cure };
}

const CHECK_FIRST = 'If `outcome` is "unknown", check the state of the upstream before you repeat a write.';
const RETRY_LATER = 'Try again after `Retry-After`.';

/** Every problem code that the gateway can return. Codes are public: add new ones, but never rename one. */
export const CATALOGUE = {
  // The request
  'malformed-request': kind(
    400,
    'Malformed request',
    'The HTTP message, its URL or a header cannot be read.',
    'Correct the error that `detail` describes.',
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
    'The complete request did not arrive in time.',
    'Send it faster, or raise `limits.requestTimeoutMs`.',
  ),
  'request-too-large': kind(
    413,
    'Request too large',
    'The request body, after decompression, exceeds the size limit.',
    'Send less, or raise `limits.requestBytes`.',
  ),
  'unsupported-media-type': kind(
    415,
    'Body is not JSON',
    'The body has a media type or an encoding that this route does not accept.',
    'Send `Content-Type: application/json`.',
  ),
  'validation-failed': kind(
    422,
    'Invalid request',
    'Fields are missing, unknown or invalid, or cannot be converted to XML-RPC without loss. No call was made.',
    'Correct each entry of `errors`.',
  ),
  'too-large-for-memory': kind(
    422,
    'Too large for the gateway’s memory',
    'The request needs more of the memory budget than any one request may use, so trying again will not help.',
    'Ask for less at a time, or give the gateway more memory.',
  ),
  'headers-too-large': kind(
    431,
    'Headers too large',
    'The URL and headers are over 16 KiB.',
    'Send fewer or shorter headers.',
  ),
  // The client has disconnected, so this problem appears only in logs and metrics. 499 is nginx's convention.
  'client-left': kind(
    499,
    'Client left',
    'The client disconnected before its call was sent, so the call was dropped. This code appears only in logs and metrics.',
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
    'The API key or token lacks the scope that this route requires.',
    'Use an API key or token that has the scope named in `detail`.',
  ),
  'host-not-allowed': kind(
    403,
    'Host name not allowed',
    'The gateway runs without authentication, and the request has a host name that it does not know.',
    'Add the name to `listen.allowedHosts`, or turn authentication on.',
  ),
  'origin-not-allowed': kind(
    403,
    'Origin not allowed',
    'The request came from a web page whose origin is not allowed.',
    'Add the page’s origin to `cors.origins`.',
  ),
  'rate-limited': kind(429, 'Too many requests', 'This caller has exceeded `rateLimit`.', RETRY_LATER),
  'auth-unavailable': kind(
    503,
    'Cannot check the token',
    'The signing keys of the OIDC provider cannot be fetched.',
    'Check `auth.jwt` and the provider.',
  ),

  // Faults
  'not-found': kind(
    404,
    'Not found',
    'A fault rule maps the upstream’s reply to 404, or the ledger has no such entry.',
    'Check the name or id. If the upstream reported the error, `fault` has its message.',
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
    'A fault rule maps the upstream’s reply to 409, for example because the resource already exists.',
    'Use the existing resource, or change the request.',
  ),
  'plan-changed': kind(
    409,
    'The plan has changed',
    'The rows differ from those of the dry run with this `planId`, or an entry that the plan affects has changed since then.',
    'Make a new dry run, review it, and apply with its `planId`.',
  ),
  'ledger-identity': kind(
    409,
    'Ledger identity in conflict',
    'An upstream’s name matches one stored ledger and its address matches another. Until that is resolved, neither ledger is changed or sent to the upstream.',
    'Correct the config, or run `nmm-gateway adopt --by name` or `--by address`.',
  ),
  'upstream-fault': kind(
    422,
    'The upstream refused the call',
    'The method returned a fault, or a result that a fault rule classifies as a failure. A fault rule may set a different status.',
    'Read `fault` for the upstream’s reason.',
  ),
  'wrong-parameters': kind(
    422,
    'Wrong parameters',
    'The method exists, but not with this number or these types of parameters.',
    'Compare the parameters with the signatures at `GET /rpc/{method}`. To force a type, use a tag such as `$double`.',
  ),
  'unsupported-value': kind(
    422,
    'Value not supported',
    'The call has a value that the upstream does not support: a null, a 64-bit integer, or a character or date that its `dialect` cannot express.',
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
    'The upstream reported an XML-RPC protocol error or an internal error.',
    'Read `fault` and the upstream’s log.',
  ),

  // The connection to the upstream
  'upstream-unreachable': kind(
    502,
    'Upstream unreachable',
    'The gateway could not connect to the upstream.',
    'Check the upstream and its `url` with `nmm-gateway doctor`.',
  ),
  'upstream-tls': kind(
    502,
    'TLS failure',
    'The handshake failed, or one side does not trust the other’s certificate. The call did not run.',
    'Set `tls.fingerprint`, `tls.caFile`, `tls.legacy` or `tls.certFile`, as `nmm-gateway doctor` advises.',
  ),
  // The status is not 401, because that would blame the caller's credentials.
  'upstream-auth': kind(
    502,
    'The upstream refused the gateway',
    'The upstream does not accept the gateway’s own login. The caller’s credentials are not the cause. If the upstream returned HTTP 403, the call may have run.',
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
    'The upstream returned a redirect or an HTTP error in place of an XML-RPC reply.',
    'Check the path in its `url`.',
  ),
  'unreadable-reply': kind(
    502,
    'Unreadable reply',
    'The reply is incomplete, is not valid XML-RPC, or is not valid in its charset.',
    CHECK_FIRST,
  ),
  'reply-too-large': kind(
    502,
    'Reply too large',
    'The upstream’s reply, after decompression, exceeds the size limit.',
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
    'Several calls in a row failed to connect, lost their connection or timed out, so the circuit breaker has paused calls to this upstream.',
    RETRY_LATER,
  ),
  'upstream-timeout': kind(
    504,
    'Upstream timed out',
    'The call exceeded `timeoutMs`, while it waited either in the queue or for the upstream.',
    CHECK_FIRST,
  ),

  // Idempotency keys
  'idempotency-in-progress': kind(
    409,
    'Still in progress',
    'The first request with this idempotency key is still running.',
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
    'The gateway that handled the first request with this idempotency key stopped before it stored a response. The write will not be sent again with this key.',
    'Check the state of the upstream, and use a new key if the write is missing.',
  ),
  'answer-not-kept': kind(
    410,
    'First answer not kept',
    'The first request with this idempotency key was completed, but its response cannot be replayed: it was too large for the store, or part of it has expired.',
    'Do not repeat the write. `detail` has the status of the first response.',
  ),
  'store-unavailable': kind(
    503,
    'Key store unavailable',
    'The store, on disk or in Redis, is unavailable or damaged. A write with an idempotency key is not sent without the store, but an earlier attempt may have been sent.',
    RETRY_LATER,
  ),
  'store-full': kind(
    503,
    'Key store full',
    'The store has no capacity for another idempotency key or ledger entry. It never evicts entries or unexpired keys.',
    'Raise the limit that `detail` names, or free space on the disk or in Redis.',
  ),

  // The gateway
  'invalid-config': kind(
    422,
    'Reload rejected',
    'The new configuration is invalid, so the previous one stays in effect.',
    'Correct the error that `detail` describes.',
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
    'The memory budget is exhausted, or a limit on buffered bodies or on watchers has been reached.',
    RETRY_LATER,
  ),
  'not-ready': kind(
    503,
    'Not ready',
    'No upstream can be reached.',
    'See `GET /upstreams`, or run `nmm-gateway doctor`.',
  ),
  'shutting-down': kind(
    503,
    'Shutting down',
    'The gateway is shutting down this listener, and accepts no new requests on it.',
    RETRY_LATER,
  ),
} satisfies Record<string, ProblemKind>;

/** The stable, public identifier of a kind of problem, such as `upstream-timeout`. */
export type ProblemCode = keyof typeof CATALOGUE;

/** Whether a text is one of the codes in the catalogue. */
export function isProblemCode(text: string): text is ProblemCode {
  return Object.hasOwn(CATALOGUE, text);
}

/** Returns the problem code for a failure that a fault rule maps to this HTTP status. */
export function codeForStatus(status: number): ProblemCode {
  if (status === 404) return 'not-found';
  return status === 409 ? 'conflict' : 'upstream-fault';
}
