import { constants } from 'node:crypto';
import net from 'node:net';
import tls from 'node:tls';
import type { Problem } from '../../problems/problem.js';
import { hostOf, portOf, socketPathOf } from '../../support/hosts.js';
import type { Emit } from '../../telemetry/events.js';
import { codeOf, connectProblem } from './connection-problems.js';
import type { ConnectionSettings, TlsSettings } from '../settings.js';
import { handshakeProblem, pinProblem, untrustedProblem } from './tls-problems.js';

/** Calls back once: with a problem, or with nothing when the peer is trusted with the password. */
export type Connector = (onSettled: (problem?: Problem) => void) => net.Socket;

const LEGACY: tls.SecureContextOptions = {
  minVersion: 'TLSv1',
  // OpenSSL 3 refuses SHA-1 handshakes and short keys at any higher level.
  ciphers: 'DEFAULT:@SECLEVEL=0',
  secureOptions: constants.SSL_OP_LEGACY_SERVER_CONNECT,
};

export function createSecureContext({ ca, cert, key, legacy }: TlsSettings): tls.SecureContext {
  return tls.createSecureContext({ ca, cert, key, ...(legacy && LEGACY) });
}

export function createConnector(settings: ConnectionSettings, emit: Emit): Connector {
  const url = new URL(settings.url);
  const address = { host: hostOf(url), port: portOf(url) };
  if (url.protocol === 'https:') return createTlsConnector(settings, address, emit);
  const path = socketPathOf(url);
  const options = path === undefined ? { ...address, noDelay: true } : { path };
  return (onSettled) => {
    const fail = (error: Error): void => onSettled(connectProblem(settings, error));
    const socket = net.connect(options).once('error', fail);
    return socket.once('connect', () => {
      socket.off('error', fail);
      onSettled();
    });
  };
}

function createTlsConnector(
  settings: ConnectionSettings,
  address: { host: string; port: number },
  emit: Emit,
): Connector {
  const { name } = settings;
  const options: tls.ConnectionOptions = {
    ...address,
    servername: net.isIP(address.host) ? undefined : address.host,
    secureContext: createSecureContext(settings.tls),
    // The verdict is given in `findDistrust`, before the socket is handed to anyone who writes.
    rejectUnauthorized: false,
  };
  let trustedSession: Buffer | undefined;

  return (onSettled) => {
    const socket = tls.connect({ ...options, session: trustedSession }).setNoDelay(true);
    let isConnected = false;
    let hasAgreed = false;
    let isTrusted = false;
    let newSession: Buffer | undefined;

    const fail = (error: Error): void => {
      if (isConnected) trustedSession = undefined;
      onSettled(
        isConnected
          ? handshakeProblem(settings, error, codeOf(error), hasAgreed)
          : connectProblem(settings, error),
      );
    };
    socket.once('error', fail);
    socket.once('connect', () => (isConnected = true));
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
        return onSettled(problem);
      }
      isTrusted = true;
      trustedSession = newSession ?? trustedSession;
      socket.off('error', fail);
      onSettled();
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
