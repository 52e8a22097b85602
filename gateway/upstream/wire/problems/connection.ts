import { Problem, toProblem } from '../../../problems/problem.js';
import { socketPathOf } from '../../../support/hosts.js';
import type { Call } from '../../call.js';
import { MAY_HAVE_RUN, UNWRITTEN, WRITTEN } from '../outcome.js';
import { FramingError } from '../reply/head.js';
import { type ConnectionSettings, nameSetting } from '../../settings.js';
import { findCertificateProblem } from './tls.js';

const CONNECT_CAUSES: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused',
  ENOTFOUND: 'its host name is not known',
  EAI_AGAIN: 'its host name could not be looked up',
  EHOSTUNREACH: 'there is no route to it',
  ENETUNREACH: 'there is no route to it',
  ENOENT: 'there is no such socket',
  EACCES: 'permission is denied',
  EAGAIN: 'it has too many connections waiting',
  ETIMEDOUT: 'the connection timed out',
};

/** Returns the code of a system error, such as ECONNREFUSED, or the name of an error that has no code. */
export function codeOf(error: Error): string {
  return (error as NodeJS.ErrnoException).code ?? error.name;
}

/** Creates the problem for a failure to connect to an upstream or to its proxy. */
export function connectProblem(settings: ConnectionSettings, error: Error): Problem {
  const code = codeOf(error);
  const whom = settings.proxy ? 'the proxy of ' : '';
  const setting = settings.proxy ? 'proxy' : 'url';
  const isSocket = socketPathOf(new URL(settings.url)) !== undefined;
  const fix =
    isSocket && code === 'EACCES'
      ? 'Let the gateway’s user write to the socket'
      : `Check that it is running, and the ${isSocket ? 'path' : 'host and port'}`;
  return new Problem(
    'upstream-unreachable',
    `Cannot reach ${whom}upstream "${settings.name}": ${CONNECT_CAUSES[code] ?? 'the connection failed'} (${code}). ` +
      `${fix} in its ${nameSetting(settings, setting)}.`,
    UNWRITTEN,
  );
}

/** Creates the problem for a connection that broke during a call. `wasWritten` says whether the call had been sent. */
export function brokenExchangeProblem(
  settings: ConnectionSettings,
  error: Error,
  wasWritten: boolean,
): Problem {
  const code = codeOf(error);
  const refusal = findCertificateProblem(settings, code, wasWritten);
  if (refusal) return refusal;
  if (!wasWritten) return connectProblem(settings, error);
  const detail = `The connection to upstream "${settings.name}" broke (${code}), so its reply is missing or truncated.`;
  return new Problem('upstream-connection-lost', `${detail} ${MAY_HAVE_RUN}`, WRITTEN);
}

/**
 * Creates the problem for an error from reading the HTTP or SCGI framing of a reply. Anything other than a FramingError
 * is converted by `toProblem`.
 */
export function framingProblem({ name, url }: ConnectionSettings, thrown: unknown): Problem {
  if (!(thrown instanceof FramingError)) return toProblem(thrown).withOutcome(WRITTEN.outcome);
  const protocol = url.startsWith('scgi:') ? 'SCGI' : 'HTTP';
  const detail = `Upstream "${name}" did not answer in valid ${protocol}: ${thrown.message}. ${MAY_HAVE_RUN}`;
  return new Problem('unreadable-reply', detail, WRITTEN);
}

/** Creates the problem for a call that had been sent when the gateway's shutdown aborted it. */
export function abortedAtShutdownProblem(name: string): Problem {
  const detail = `The gateway closed before upstream "${name}" had answered (shutdownMs). ${MAY_HAVE_RUN}`;
  return new Problem('upstream-connection-lost', detail, WRITTEN);
}

/** Creates the problem for a call whose deadline passed. Only at the stage "sent" may the call have run. */
export function timeoutProblem(
  stage: 'queued' | 'login' | 'connecting' | 'sent',
  { settings: { name }, options }: Pick<Call, 'settings' | 'options'>,
): Problem {
  const setting =
    options.timeoutMs === undefined ? 'timeoutMs' : `the route's timeoutMs (${options.timeoutMs})`;
  const details = {
    queued: `The deadline passed in the queue of upstream "${name}". Try again, or raise ${setting} or concurrency.`,
    login: `Upstream "${name}" did not answer the gateway's login within ${setting}. Try again, or raise it.`,
    connecting: `Upstream "${name}" did not complete a connection within ${setting}. Check that it is running, and its url with \`nmm-gateway doctor\`.`,
    sent: `Upstream "${name}" did not answer within ${setting}. ${MAY_HAVE_RUN}`,
  };
  return new Problem('upstream-timeout', details[stage], stage === 'sent' ? WRITTEN : UNWRITTEN);
}

/** Creates the problem for a reply that exceeds `limits.replyBytes`. */
export function tooLargeProblem(name: string, maxBytes: number): Problem {
  const detail = `The reply of upstream "${name}" is over ${maxBytes} bytes. Ask for less, or raise limits.replyBytes.`;
  return new Problem('reply-too-large', detail, WRITTEN);
}

/** Creates the problem for a call that was dropped because the HTTP client disconnected before it was sent. */
export function clientLeftProblem(): Problem {
  return new Problem('client-left', 'The client hung up before its call was sent.', UNWRITTEN);
}
