import { randomBytes, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import https from 'node:https';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { formatAuthority } from '../support/hosts.js';
import { createDispatcher } from './library.js';
import { createTvcaster } from './tvcaster.js';

/**
 * Where the simulator listens, and which login it accepts.
 *
 * @example
 * ```ts
 * import type { SimulatorOptions } from 'nmm-gateway';
 *
 * const options: SimulatorOptions = { port: 8111, user: 'rpcuser', password: 'only-for-tests' };
 * ```
 */
export interface SimulatorOptions {
  host?: string;
  /** The default, 0, chooses any free port. */
  port?: number;
  user?: string;
  /** By default a random one. */
  password?: string | undefined;
}

/**
 * A running simulator, as `startSimulator` returns it.
 *
 * @example
 * ```ts
 * import { type Simulator, startSimulator } from 'nmm-gateway';
 *
 * const simulator: Simulator = await startSimulator();
 * simulator.forgetStreams();
 * await simulator.close();
 * ```
 */
export interface Simulator {
  url: string;
  /** The settings that point a gateway at it. */
  env: Record<'NMM_URL' | 'NMM_USER' | 'NMM_PASSWORD' | 'NMM_TLS_FINGERPRINT', string>;
  /** Forgets every stream, as an appliance might on a reboot. The method `sim_forgetStreams` does the same. */
  forgetStreams(): void;
  close(): Promise<void>;
}

/**
 * Starts a simulated TVCaster on a real TLS socket, for tests and demos. It sends no media, and its methods run one
 * at a time.
 *
 * @example
 * ```ts
 * import { startSimulator } from 'nmm-gateway';
 *
 * const simulator = await startSimulator();
 * console.log(simulator.env.NMM_USER); // rpcuser
 * await simulator.close();
 * ```
 */
export async function startSimulator(options: SimulatorOptions = {}): Promise<Simulator> {
  const {
    host = '127.0.0.1',
    port = 0,
    user = 'rpcuser',
    password = randomBytes(12).toString('hex'),
  } = options;
  const { generate } = await import('selfsigned');
  const pems = await generate([{ name: 'commonName', value: 'simulated-tvcaster' }], { algorithm: 'sha256' });
  const authorization = `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
  const { methods, forgetStreams } = createTvcaster();
  const dispatch = createDispatcher(methods);

  async function serve(req: IncomingMessage): Promise<void> {
    const body = await buffer(req);
    if (req.headers.authorization !== authorization) {
      return reply(req, '401 Authentication required for realm "rpc"', [
        'WWW-Authenticate: Basic realm="rpc"',
      ]);
    }
    if (req.method !== 'POST' || req.url !== '/RPC2') return reply(req, '404 Not Found', []);
    reply(req, '200 OK', [], dispatch(req.headers['transfer-encoding'] ? undefined : body));
  }

  const tls = { key: pems.private, cert: pems.cert, maxVersion: 'TLSv1.2' } as const;
  const server = https.createServer(tls, (req) => void serve(req).catch(() => req.socket.destroy()));
  await once(server.listen(port, host), 'listening');
  const url = `https://${formatAuthority(host, (server.address() as AddressInfo).port)}/RPC2`;
  const { fingerprint256 } = new X509Certificate(pems.cert);
  return {
    url,
    env: { NMM_URL: url, NMM_USER: user, NMM_PASSWORD: password, NMM_TLS_FINGERPRINT: fingerprint256 },
    forgetStreams,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

/**
 * Writes the HTTP response directly to the socket, to imitate the appliance's headers and the way that it closes the
 * connection without a TLS close_notify.
 */
function reply({ socket }: IncomingMessage, status: string, headers: string[], xml?: Buffer): void {
  const body = xml ?? Buffer.from(`<html><body><h1>${status}</h1></body></html>\n`);
  const head = [
    `HTTP/1.1 ${status}`,
    'Connection: Close',
    `Content-Type: ${xml ? 'text/xml' : 'text/html'}`,
    ...headers,
    `Content-Length: ${body.length}`,
    'X-Powered-By: ulxmlrpcpp/1.7.4',
    'Server: simulated-tvcaster',
    `Date: ${ctime(new Date())}`,
  ];
  socket.write(Buffer.concat([Buffer.from(`${head.join('\r\n')}\r\n\r\n`), body]), () => socket.destroy());
}

/** Formats a date as C's ctime does, such as "Fri May  7 17:05:55 2010". */
function ctime(date: Date): string {
  const [weekday, day, month, year, time] = date.toUTCString().split(/,? /);
  return `${weekday} ${month} ${String(Number(day)).padStart(2)} ${time} ${year}`;
}
