import { request } from 'node:http';
import net from 'node:net';
import type { Problem } from '../../problems/problem.js';
import { formatAuthority, hostOf, portOf, socketPathOf } from '../../support/hosts.js';
import type { ConnectionSettings } from '../settings.js';
import { connectProblem } from './problems/connection.js';
import { isForwarded, proxyHeaders } from './proxy.js';
import { brokenTunnelProblem, refusedTunnelProblem } from './problems/proxy.js';

/** Opens a socket that leads to the upstream, through its proxy if it has one. Calls back once. */
export function dial(settings: ConnectionSettings, done: (problem?: Problem) => void): net.Socket {
  const url = new URL(settings.proxy?.url ?? settings.url);
  const path = socketPathOf(url);
  const options = path === undefined ? { host: hostOf(url), port: portOf(url), noDelay: true } : { path };
  const fail = (error: Error): void => done(connectProblem(settings, error));
  const socket = net.connect(options).once('error', fail);
  return socket.once('connect', () => {
    socket.off('error', fail);
    if (settings.proxy && !isForwarded(settings)) openTunnel(socket, settings, done);
    else done();
  });
}

/**
 * Asks the proxy for a CONNECT tunnel. Only the host and the port are sent, so after a failure the call has not run.
 */
function openTunnel(
  socket: net.Socket,
  settings: ConnectionSettings,
  done: (problem?: Problem) => void,
): void {
  const url = new URL(settings.url);
  const authority = formatAuthority(hostOf(url), portOf(url));
  const headers = { host: authority, connection: 'keep-alive', ...proxyHeaders(settings) };
  request({ method: 'CONNECT', path: authority, headers, createConnection: () => socket })
    .on('error', (error) => done(brokenTunnelProblem(settings, error)))
    .once('connect', ({ statusCode = 0, headers: replyHeaders }, _socket, early: Buffer) => {
      if (statusCode < 200 || statusCode > 299) {
        socket.destroy();
        return done(refusedTunnelProblem(settings, statusCode, replyHeaders));
      }
      if (early.length > 0) socket.unshift(early);
      done();
    })
    .end();
}
