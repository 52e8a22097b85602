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

/** Calls one of the two, once. A socket that is ready is trusted with the password. */
export type Connect = (
  onReady: (socket: net.Socket) => void,
  onFailed: (problem: Problem) => void,
) => Opening;

export interface Opening {
  /** Closes the socket, however far it has got. */
  destroy(): void;
}

export function createConnect(settings: ConnectionSettings, emit: Emit): Connect {
  const secure = settings.url.startsWith('https:') ? createHandshake(settings, emit) : undefined;
  return (onReady, onFailed) => {
    const done = (problem?: Problem): void => (problem ? onFailed(problem) : onReady(socket));
    let socket: net.Socket = dial(settings, (problem) => {
      if (problem || !secure) done(problem);
      else socket = secure(socket, done);
    });
    return { destroy: () => void socket.destroy() };
  };
}

/** Puts TLS on an open socket, and calls back once. */
type Handshake = (plain: net.Socket, done: (problem?: Problem) => void) => tls.TLSSocket;

function createHandshake(settings: ConnectionSettings, emit: Emit): Handshake {
  const { name } = settings;
  const host = hostOf(new URL(settings.url));
  const options: tls.ConnectionOptions = {
    host,
    servername: net.isIP(host) ? undefined : host,
    secureContext: createSecureContext(settings.tls),
    // The verdict is given in `findDistrust`, before the socket is handed to anyone who writes.
    rejectUnauthorized: false,
  };
  let trustedSession: Buffer | undefined;

  return (plain, done) => {
    const socket = tls.connect({ ...options, socket: plain, session: trustedSession });
    let hasAgreed = false;
    let isTrusted = false;
    let newSession: Buffer | undefined;

    const fail = (error: Error): void => {
      trustedSession = undefined;
      done(handshakeProblem(settings, error, codeOf(error), hasAgreed));
    };
    socket.once('error', fail);
    // Keys exist only once a version and a cipher are agreed. Nothing else tells that of a failed handshake.
    socket.once('keylog', () => (hasAgreed = true));
    socket.on('session', (session: Buffer) => {
      newSession = session;
      if (isTrusted) trustedSession = session;
    });
    return socket.once('secureConnect', () => {
      // A resumed session shows no certificate. It needs none: only sessions that passed are offered.
      const resumed = socket.isSessionReused();
      const problem = resumed ? undefined : findDistrust(settings, socket);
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

function findDistrust(settings: ConnectionSettings, socket: tls.TLSSocket): Problem | undefined {
  const trust = settings.tls;
  if (trust.insecure) return undefined;
  const seen = socket.getPeerCertificate().fingerprint256;
  if (trust.fingerprint) return seen === trust.fingerprint ? undefined : pinProblem(settings, seen);
  return socket.authorized ? undefined : untrustedProblem(settings, String(socket.authorizationError), seen);
}
