import { lookup } from 'node:dns/promises';
import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import type { UpstreamConfig } from '../../config/config.js';
import { type Problem, toProblem } from '../../problems/problem.js';
import { hostOf, portOf, socketPathOf } from '../../support/hosts.js';
import { codeOf, timeoutProblem } from '../../upstream/wire/problems/connection.js';
import { createConnector } from '../../upstream/wire/connect.js';
import { isForwarded } from '../../upstream/wire/proxy.js';
import { nameSetting } from '../../upstream/settings.js';
import { sendProbe, withoutLogin } from '../connect.js';
import { runStep } from './report.js';

// The timeout for trying another protocol. It is short, because a server that gets the wrong one may never reply.
const PROBE_TIMEOUT_MS = 2000;

/** Whether the server responded with an HTTP error status instead of an XML-RPC reply. */
export function isErrorPage({ code }: Problem): boolean {
  return code === 'upstream-auth' || code === 'upstream-http-status';
}

/**
 * Runs and prints the steps that lead to an open connection: DNS, TCP and the proxy's tunnel, or the unix socket.
 * Throws at the first step that fails.
 */
export async function checkReachability(config: UpstreamConfig): Promise<void> {
  const { url, proxy } = config;
  const server = new URL(url);
  const open = (step: string, url: string, success: string): Promise<void> =>
    runStep(
      step,
      connect({ ...config, url }, () => [success]),
    );
  if (!server.host) return open('socket', url, `${socketPathOf(server)} is open`);

  // With a proxy, only the proxy's name is resolved here, since the server's name may be known only to the proxy.
  const nearest = proxy ? new URL(proxy.url) : server;
  await runStep('DNS', findAddresses(hostOf(nearest)));
  const port = `${proxy ? 'the proxy’s ' : ''}port ${portOf(nearest)}`;
  await open('TCP', withScheme(config, 'http'), `${port} is open`);
  // The scgi scheme is used because it is tunnelled and has no handshake, so this tests the tunnel alone.
  if (proxy && !isForwarded(config))
    await open('proxy', withScheme(config, 'scgi'), `opens a tunnel to port ${portOf(server)}`);
}

async function findAddresses(host: string): Promise<string[]> {
  const found = await lookup(host, { all: true }).catch((error: Error) => {
    throw new Error(
      `"${host}" does not resolve (${codeOf(error)}). Check its spelling, or use the IP address.`,
    );
  });
  return [found.map(({ address }) => address).join(', ')];
}

/**
 * Performs a TLS handshake, and returns lines with the protocol version and the certificate's fingerprint. If the
 * handshake fails, it tries old TLS versions and plain protocols, in order to throw an error that names the fix.
 */
export function checkTls(config: UpstreamConfig): Promise<string[]> {
  return connect(config, describeTls).catch(async (failure: Error) => {
    const tryUnchecked = (legacy: boolean): Promise<string[] | undefined> =>
      connectUnchecked(config, legacy).catch(() => undefined);
    if (await tryUnchecked(config.tls.legacy)) throw failure;
    const legacyDetails = config.tls.legacy ? undefined : await tryUnchecked(true);
    if (!legacyDetails && isAlert(failure)) throw failure;
    if (!legacyDetails) throw new Error((await findPlainScheme(config)) ?? failure.message);
    throw new Error(
      `The server speaks only old TLS (${legacyDetails[0]}). Set ${nameSetting(config, 'tls.legacy', 'true')}. ` +
        `If its certificate is self-signed, also set ${nameSetting(config, 'tls.fingerprint')} to its ${legacyDetails[1]}`,
    );
  });
}

/** Whether the upstream's port speaks TLS of any version, regardless of its URL's scheme and its certificate. */
export function speaksTls(config: UpstreamConfig): Promise<boolean> {
  return connectUnchecked(config, true).then(() => true, isAlert);
}

/**
 * Whether the error is a TLS alert. That proves that the server speaks TLS, even if it also responds to plain HTTP with
 * an error page.
 */
function isAlert({ message }: Error): boolean {
  return message.includes('_ALERT_');
}

/**
 * Tries the unencrypted protocols (HTTP and SCGI) other than the URL's own, without sending any secret. If one works,
 * returns a message that tells the user which scheme to use.
 */
export async function findPlainScheme(config: UpstreamConfig): Promise<string | undefined> {
  const { protocol, host } = new URL(config.url);
  for (const scheme of [host ? 'http' : 'unix', 'scgi'].filter((each) => `${each}:` !== protocol)) {
    const guess = { ...withoutLogin(config), ...shortTimeout(config), url: withScheme(config, scheme) };
    const isAnswered = await sendProbe(guess).then(
      () => true,
      (thrown) => scheme !== 'scgi' && isErrorPage(toProblem(thrown)),
    );
    const spoken = scheme === 'scgi' ? 'SCGI' : 'plain HTTP';
    if (isAnswered)
      return `This ${host ? 'port' : 'socket'} speaks ${spoken}. Begin the url with ${scheme}://.`;
  }
  return undefined;
}

/** Returns the upstream's URL with another scheme, and without the query, which may contain a token. */
function withScheme(config: UpstreamConfig, scheme: string): string {
  const url = new URL(config.url);
  return `${scheme}://${url.host && `${url.hostname}:${portOf(url)}`}${url.pathname}`;
}

function shortTimeout({ timeoutMs }: UpstreamConfig): { timeoutMs: number } {
  return { timeoutMs: Math.min(timeoutMs, PROBE_TIMEOUT_MS) };
}

function describeTls(socket: Socket): string[] {
  const { fingerprint256 } = (socket as TLSSocket).getPeerCertificate();
  return [`${(socket as TLSSocket).getProtocol()}`, `fingerprint ${fingerprint256}`];
}

/** Performs a TLS handshake without verifying the certificate, to find out which fix applies. No password is sent. */
function connectUnchecked(config: UpstreamConfig, legacy: boolean): Promise<string[]> {
  const tls = { ...config.tls, insecure: true, legacy };
  const unchecked = { ...config, ...shortTimeout(config), url: withScheme(config, 'https'), tls };
  return connect(unchecked, describeTls);
}

function connect(config: UpstreamConfig, describe: (socket: Socket) => string[]): Promise<string[]> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(
      () => fail(timeoutProblem('connecting', { settings: config, options: {} })),
      config.timeoutMs,
    );
    const opening = createConnector(config, () => undefined)(
      (socket) => end(() => resolve(describe(socket))),
      fail,
    );
    function fail(problem: Error): void {
      end(() => reject(problem));
    }
    function end(settle: () => void): void {
      clearTimeout(timer);
      settle();
      opening.destroy();
    }
  });
}
