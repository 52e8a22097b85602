import { isIP } from 'node:net';
import { unescape } from 'node:querystring';

/** The host as sockets want it: an IPv6 address without its brackets. A unix socket is on "localhost". */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, '') || 'localhost';
}

/** The file of a unix socket, or `undefined` for a URL that names a host. */
export function socketPathOf(url: URL): string | undefined {
  return url.host === '' ? unescape(url.pathname.split(':/', 1)[0]!) : undefined;
}

/** The path and query that a call is posted to. After a socket they follow a colon, as in nginx. */
export function requestTargetOf(url: URL): string {
  const path = url.host === '' ? /:(\/.*)/.exec(url.pathname)?.[1] : url.pathname;
  return (path || '/RPC2') + url.search;
}

export function portOf(url: URL): number {
  return Number(url.port) || (url.protocol === 'https:' ? 443 : 80);
}

export function formatAuthority(host: string, port: number): string {
  return `${isIP(host) === 6 ? `[${host}]` : host}:${port}`;
}

export function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || (isIP(host) === 4 && host.startsWith('127.'));
}

const HOST_NAME = /^(?!-)[\w-]{1,63}(?<!-)(?:\.(?!-)[\w-]{1,63}(?<!-))*\.?$/;

// Numbers with dots, and then no top-level domain: a digit, a lone letter, or letters that look like digits.
const MISTYPED_ADDRESS = /^\d[\dlio]*(?:\.[\dlio]+){1,2}\.(?:[\w-]*\d[\w-]*|\w|[lo]+)\.?$/i;

/** An IPv4 or IPv6 address, or a name. `10.0.0.256` and `239.1.1.l5` are neither. */
export function isHost(text: string): boolean {
  if (isIP(text) !== 0) return true;
  return (
    text.length <= 253 &&
    HOST_NAME.test(text) &&
    !/(?:^|\.)\d+\.?$/.test(text) &&
    !MISTYPED_ADDRESS.test(text)
  );
}
