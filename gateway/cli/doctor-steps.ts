import { lookup } from 'node:dns/promises';
import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import type { UpstreamConfig } from '../config/config.js';
import { findDisagreements } from '../discovery/disagreements.js';
import { hostOf, portOf } from '../support/hosts.js';
import { codeOf, timeoutProblem } from '../upstream/connection-problems.js';
import { createConnector } from '../upstream/connector.js';
import { nameSetting } from '../upstream/settings.js';
import { describeExposed, withUpstream } from './connect.js';

/** Gives the lines of its report, or throws with the cure. */
type Step = (config: UpstreamConfig) => Promise<string[]>;

export const STEPS: [string, Step][] = [
  ['DNS', checkDns],
  ['TCP', checkTcp],
  ['TLS', checkTls],
  ['login', checkLogin],
  ['introspection', checkIntrospection],
];

async function checkDns({ url }: UpstreamConfig): Promise<string[]> {
  const host = hostOf(new URL(url));
  const found = await lookup(host, { all: true }).catch((error: Error) => {
    throw new Error(
      `"${host}" does not resolve (${codeOf(error)}). Check its spelling, or use the IP address.`,
    );
  });
  return [found.map(({ address }) => address).join(', ')];
}

async function checkTcp(config: UpstreamConfig): Promise<string[]> {
  const url = new URL(config.url);
  return connect({ ...config, url: `http://${url.hostname}:${portOf(url)}` }, () => [
    `port ${portOf(url)} is open`,
  ]);
}

async function checkTls(config: UpstreamConfig): Promise<string[]> {
  if (config.url.startsWith('http:'))
    return ['not used: this is plain http, so the password travels unencrypted'];
  return connect(config, describeTls).catch(async (failure: Error) => {
    const legacyView =
      config.tls.legacy || (await connectUnchecked(config, false))
        ? undefined
        : await connectUnchecked(config, true);
    if (!legacyView) throw failure;
    throw new Error(
      `The server speaks only old TLS (${legacyView[0]}). Set ${nameSetting(config, 'tls.legacy', 'true')}. ` +
        `If its certificate is self-signed, also set ${nameSetting(config, 'tls.fingerprint')} to its ${legacyView[1]}`,
    );
  });
}

function describeTls(socket: Socket): string[] {
  const { fingerprint256 } = (socket as TLSSocket).getPeerCertificate();
  return [`${(socket as TLSSocket).getProtocol()}`, `fingerprint ${fingerprint256}`];
}

/** A look with no checks at all, and no password, tells which cures apply. */
function connectUnchecked(config: UpstreamConfig, legacy: boolean): Promise<string[] | undefined> {
  const url = new URL(config.url);
  const unchecked = { url: `https://${url.hostname}:${portOf(url)}`, tls: { insecure: true, legacy } };
  return connect({ ...config, ...unchecked }, describeTls).catch(() => undefined);
}

function connect(config: UpstreamConfig, describe: (socket: Socket) => string[]): Promise<string[]> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => settle(timeoutProblem(config.name, 'connecting')), config.timeoutMs);
    const socket = createConnector(config, () => undefined)(settle);
    function settle(problem?: Error): void {
      clearTimeout(timer);
      if (problem) reject(problem);
      else resolve(describe(socket));
      socket.destroy();
    }
  });
}

/** Any XML-RPC reply will do, a fault included. */
async function checkLogin(config: UpstreamConfig): Promise<string[]> {
  await withUpstream(config, (upstream) => upstream.call({ method: 'system.listMethods', params: [] })).catch(
    async (failure: Error) => {
      const wantsTls = config.url.startsWith('http:') && (await connectUnchecked(config, true));
      throw wantsTls ? new Error('This port speaks TLS. Begin the url with https://.') : failure;
    },
  );
  return [config.user ? `accepted as ${config.user}` : 'accepted without a user'];
}

async function checkIntrospection(config: UpstreamConfig): Promise<string[]> {
  const methods = await describeExposed({ ...config, expose: { allow: ['*'], deny: [] } });
  if (!methods) return ['not offered: declared routes and untyped calls still work'];
  const typed = methods.filter(({ signatures }) => signatures.length > 0);
  const disagreements = findDisagreements(
    config.operations,
    new Map(methods.map((info) => [info.name, info])),
  );
  if (disagreements.length > 0 && config.profile === 'tvcaster') {
    disagreements.push(`If this is not a TVCaster, set ${nameSetting(config, 'profile', 'none')}.`);
  }
  return [`${methods.length} methods, ${typed.length} with signatures`, ...disagreements];
}
