import { Problem } from '../problems/problem.js';
import { socketPathOf } from '../support/hosts.js';
import { type ConnectionSettings, nameSetting } from './settings.js';

const NOT_SENT = { outcome: 'not-sent' } as const;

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

export function codeOf(error: Error): string {
  return (error as NodeJS.ErrnoException).code ?? error.name;
}

export function connectProblem(settings: ConnectionSettings, error: Error): Problem {
  const code = codeOf(error);
  const isSocket = socketPathOf(new URL(settings.url)) !== undefined;
  const cure =
    isSocket && code === 'EACCES'
      ? 'Let the gateway’s user write to the socket'
      : `Check that it is running, and the ${isSocket ? 'path' : 'host and port'}`;
  return new Problem(
    'upstream-unreachable',
    `Cannot reach upstream "${settings.name}": ${CONNECT_CAUSES[code] ?? 'the connection failed'} (${code}). ` +
      `${cure} in its ${nameSetting(settings, 'url')}.`,
    NOT_SENT,
  );
}

export function handshakeProblem(settings: ConnectionSettings, error: Error): Problem {
  const { name, tls } = settings;
  const code = codeOf(error);
  const cures = tls.legacy
    ? []
    : [`If it speaks only old TLS, set ${nameSetting(settings, 'tls.legacy', 'true')}.`];
  // A server that is restarting hangs up in the same way as one that dislikes the offer.
  if (code === 'ECONNRESET' || code === 'EPIPE') {
    const detail = [`Upstream "${name}" hung up during the TLS handshake.`, ...cures];
    return new Problem('upstream-unreachable', detail.join(' '), NOT_SENT);
  }
  if (/wrong version number|packet length too long/.test(error.message)) {
    cures.unshift('If it speaks plain HTTP, begin its url with http://.');
  }
  const detail = [`The TLS handshake with upstream "${name}" failed (${code}).`, ...cures];
  return new Problem('upstream-tls', detail.join(' '), NOT_SENT);
}

export function untrustedProblem(settings: ConnectionSettings, reason: string, fingerprint: string): Problem {
  return new Problem(
    'upstream-tls',
    `The certificate of upstream "${settings.name}" is not trusted (${reason}). If this is the right server, set ` +
      `${nameSetting(settings, 'tls.fingerprint')} to ${fingerprint}, or name its issuer in ${nameSetting(settings, 'tls.caFile')}.`,
    NOT_SENT,
  );
}

export function pinProblem(settings: ConnectionSettings, fingerprint: string): Problem {
  return new Problem(
    'upstream-tls',
    `Upstream "${settings.name}" showed a certificate with the fingerprint ${fingerprint}, which is not the pinned one. ` +
      `If it was replaced on purpose, update ${nameSetting(settings, 'tls.fingerprint')}.`,
    NOT_SENT,
  );
}

export function brokenExchangeProblem(settings: ConnectionSettings, error: Error, wasSent: boolean): Problem {
  if (!wasSent) return connectProblem(settings, error);
  const { name } = settings;
  const extras = { outcome: 'unknown' } as const;
  const advice = 'The call may have run: check before you repeat a write.';
  // An early end of the stream is a parser error too, but no sign of a strange server.
  if (error.name === 'HTTPParserError' && !/EOF/.test(error.message)) {
    return new Problem(
      'unreadable-reply',
      `Upstream "${name}" did not answer in valid HTTP. ${advice}`,
      extras,
    );
  }
  const detail = `The connection to upstream "${name}" broke (${codeOf(error)}), so its reply is missing or truncated.`;
  return new Problem('upstream-connection-lost', `${detail} ${advice}`, extras);
}

export function timeoutProblem(name: string, stage: 'queued' | 'connecting' | 'sent'): Problem {
  const details = {
    queued: `The deadline passed in the queue of upstream "${name}". Try again, or raise timeoutMs or concurrency.`,
    connecting: `Upstream "${name}" did not complete a connection within timeoutMs. Check that it is running.`,
    sent: `Upstream "${name}" did not answer within timeoutMs. The call may have run: check before you repeat a write.`,
  };
  return new Problem('upstream-timeout', details[stage], {
    outcome: stage === 'sent' ? 'unknown' : 'not-sent',
  });
}

export function tooLargeProblem(name: string, maxBytes: number): Problem {
  const detail = `The reply of upstream "${name}" is over ${maxBytes} bytes. Ask for less, or raise limits.replyBytes.`;
  return new Problem('reply-too-large', detail, { outcome: 'unknown' });
}

export function clientLeftProblem(): Problem {
  return new Problem('client-left', 'The client hung up before its call was sent.', NOT_SENT);
}
