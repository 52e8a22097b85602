import { lookup } from 'node:dns/promises';
import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import type { UpstreamConfig } from '../../config/config.js';
import { type Problem, toProblem } from '../../problems/problem.js';
import { hostOf, portOf, socketPathOf } from '../../support/hosts.js';
import { codeOf, timeoutProblem } from '../../upstream/wire/problems/connection.js';
import { createConnect } from '../../upstream/wire/connect.js';
import { isForwarded } from '../../upstream/wire/proxy.js';
import { nameSetting } from '../../upstream/settings.js';
import { ask, withoutLogin } from '../connect.js';
import { runStep } from './report.js';

// A server that is spoken to in the wrong protocol may wait for more.
const GUESS_TIMEOUT_MS = 2000;

export function isErrorPage({ code }: Problem): boolean {
  return code === 'upstream-auth' || code === 'upstream-http-status';
}

/** Reports each step up to an open connection. */
export async function checkReach(config: UpstreamConfig): Promise<void> {
  const { url, proxy } = config;
  const server = new URL(url);
  const open = (step: string, url: string, success: string): Promise<void> =>
    runStep(
      step,
      connect({ ...config, url }, () => [success]),
    );
  if (!server.host) return open('socket', url, `${socketPathOf(server)} is open`);

  // A proxy looks the server up itself, and may be alone in knowing its name.
  const nearest = proxy ? new URL(proxy.url) : server;
  await runStep('DNS', findAddresses(hostOf(nearest)));
  const port = `${proxy ? 'the proxy’s ' : ''}port ${portOf(nearest)}`;
  await open('TCP', withScheme(config, 'http'), `${port} is open`);
  // Any scheme that is tunnelled and has no handshake.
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

export function checkTls(config: UpstreamConfig): Promise<string[]> {
  return connect(config, describeTls).catch(async (failure: Error) => {
    const look = (legacy: boolean): Promise<string[] | undefined> =>
      connectUnchecked(config, legacy).catch(() => undefined);
    if (await look(config.tls.legacy)) throw failure;
    const legacyView = config.tls.legacy ? undefined : await look(true);
    if (!legacyView && isAlert(failure)) throw failure;
    if (!legacyView) throw new Error((await findPlainScheme(config)) ?? failure.message);
    throw new Error(
      `The server speaks only old TLS (${legacyView[0]}). Set ${nameSetting(config, 'tls.legacy', 'true')}. ` +
        `If its certificate is self-signed, also set ${nameSetting(config, 'tls.fingerprint')} to its ${legacyView[1]}`,
    );
  });
}

export function speaksTls(config: UpstreamConfig): Promise<boolean> {
  return connectUnchecked(config, true).then(() => true, isAlert);
}

/** Only a server that speaks TLS refuses in TLS. It may answer plain HTTP too, with an error page. */
function isAlert({ message }: Error): boolean {
  return message.includes('_ALERT_');
}

/** Gives the cure if the server answers in a plain protocol other than the URL's. No secret is sent. */
export async function findPlainScheme(config: UpstreamConfig): Promise<string | undefined> {
  const { protocol, host } = new URL(config.url);
  for (const scheme of [host ? 'http' : 'unix', 'scgi'].filter((each) => `${each}:` !== protocol)) {
    const guess = { ...withoutLogin(config), ...briefly(config), url: withScheme(config, scheme) };
    const isAnswered = await ask(guess).then(
      () => true,
      (thrown) => scheme !== 'scgi' && isErrorPage(toProblem(thrown)),
    );
    const spoken = scheme === 'scgi' ? 'SCGI' : 'plain HTTP';
    if (isAnswered)
      return `This ${host ? 'port' : 'socket'} speaks ${spoken}. Begin the url with ${scheme}://.`;
  }
  return undefined;
}

/** The same address, less the query, which may hold a token. */
function withScheme(config: UpstreamConfig, scheme: string): string {
  const url = new URL(config.url);
  return `${scheme}://${url.host && `${url.hostname}:${portOf(url)}`}${url.pathname}`;
}

function briefly({ timeoutMs }: UpstreamConfig): { timeoutMs: number } {
  return { timeoutMs: Math.min(timeoutMs, GUESS_TIMEOUT_MS) };
}

function describeTls(socket: Socket): string[] {
  const { fingerprint256 } = (socket as TLSSocket).getPeerCertificate();
  return [`${(socket as TLSSocket).getProtocol()}`, `fingerprint ${fingerprint256}`];
}

/** A look with no checks at all, and no password, tells which cures apply. */
function connectUnchecked(config: UpstreamConfig, legacy: boolean): Promise<string[]> {
  const tls = { ...config.tls, insecure: true, legacy };
  const unchecked = { ...config, ...briefly(config), url: withScheme(config, 'https'), tls };
  return connect(unchecked, describeTls);
}

function connect(config: UpstreamConfig, describe: (socket: Socket) => string[]): Promise<string[]> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(
      () => fail(timeoutProblem('connecting', { settings: config, options: {} })),
      config.timeoutMs,
    );
    const opening = createConnect(config, () => undefined)(
      (socket) => end(() => resolve(describe(socket))),
      fail,
    );
    function fail(problem: Error): void {
      end(() => reject(problem));
    }
    function end(tell: () => void): void {
      clearTimeout(timer);
      tell();
      opening.destroy();
    }
  });
}
