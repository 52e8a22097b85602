import net from 'node:net';
import tls from 'node:tls';
import type { Problem } from '../../problems/problem.js';
import { hostOf } from '../../support/hosts.js';
import type { Emit } from '../../telemetry/events.js';
import { codeOf } from './problems/connection.js';
import { dial } from './dial.js';
import { createSecureContext } from './secure-context.js';
import type { ConnectionSettings } from '../settings.js';
import { handshakeProblem, pinProblem, untrustedProblem } from './problems/tls.js';

/**
 * Opens a socket to the upstream, and calls exactly one of the callbacks, once. A socket that is passed to `onReady`
 * has passed the TLS checks, if there are any, so credentials may be written to it.
 */
export type Connector = (
  onReady: (socket: net.Socket) => void,
  onFailed: (problem: Problem) => void,
) => ConnectAttempt;

/** A handle on a socket that may still be connecting. */
export interface ConnectAttempt {
  /** Closes the socket, however far it has got. */
  destroy(): void;
}

/** Creates the function that opens sockets to an upstream: through its proxy if it has one, and with TLS for https. */
export function createConnector(settings: ConnectionSettings, emit: Emit): Connector {
  const secure = settings.url.startsWith('https:') ? createHandshake(settings, emit) : undefined;
  return (onReady, onFailed) => {
    const done = (problem?: Problem): void => (problem ? onFailed(problem) : onReady(socket));
    let socket: net.Socket = dial(settings, (problem) => {
      if (problem || !secure) done(problem);
      else socket = secure(socket, done);
    });
    return {
      destroy() {
        socket.destroy();
      },
    };
  };
}

/** Performs the TLS handshake on an open socket, verifies the certificate, and calls `done` once. */
type Handshake = (plain: net.Socket, done: (problem?: Problem) => void) => tls.TLSSocket;

function createHandshake(settings: ConnectionSettings, emit: Emit): Handshake {
  const { name } = settings;
  const host = hostOf(new URL(settings.url));
  const options: tls.ConnectionOptions = {
    host,
    servername: net.isIP(host) ? undefined : host,
    secureContext: createSecureContext(settings.tls),
    // `checkCertificate` verifies the certificate instead, before anything can be written to the socket.
    rejectUnauthorized: false,
  };
  let trustedSession: Buffer | undefined;

  return (plain, done) => {
    const socket = tls.connect({ ...options, socket: plain, session: trustedSession });
    let hasAgreedCipher = false;
    let isTrusted = false;
    let newSession: Buffer | undefined;

    const fail = (error: Error): void => {
      trustedSession = undefined;
      done(handshakeProblem(settings, error, codeOf(error), hasAgreedCipher));
    };
    socket.once('error', fail);
    // Keys exist only once a version and a cipher are agreed. No other event shows whether a failed handshake got that
    // far.
    socket.once('keylog', () => (hasAgreedCipher = true));
    socket.on('session', (session: Buffer) => {
      newSession = session;
      if (isTrusted) trustedSession = session;
    });
    return socket.once('secureConnect', () => {
      // A resumed session has no certificate to check. That is safe, because only verified sessions are resumed.
      const resumed = socket.isSessionReused();
      const problem = resumed ? undefined : checkCertificate(settings, socket);
      emit({ kind: 'handshake', upstream: name, resumed });
      if (problem) {
        socket.destroy();
        return done(problem);
      }
      isTrusted = true;
      trustedSession = newSession ?? trustedSession;
      socket.off('error', fail);
      done();
    });
  };
}

/** Returns a problem if the server's certificate is not to be trusted under the upstream's TLS settings. */
function checkCertificate(settings: ConnectionSettings, socket: tls.TLSSocket): Problem | undefined {
  const trust = settings.tls;
  if (trust.insecure) return undefined;
  const seen = socket.getPeerCertificate().fingerprint256;
  if (trust.fingerprint) return seen === trust.fingerprint ? undefined : pinProblem(settings, seen);
  return socket.authorized ? undefined : untrustedProblem(settings, String(socket.authorizationError), seen);
}
