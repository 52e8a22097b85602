import { isIP } from 'node:net';
import { unescape } from 'node:querystring';

/**
 * Returns the host of a URL for opening a socket: an IPv6 address without brackets, and "localhost" for a unix socket.
 */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, '') || 'localhost';
}

/** Returns the file path of the unix socket that a URL names, or undefined for a URL that names a host. */
export function socketPathOf(url: URL): string | undefined {
  return url.host === '' ? unescape(url.pathname.split(':/', 1)[0]!) : undefined;
}

/**
 * Returns the path and query that calls are posted to. The path defaults to /RPC2. In the URL of a unix socket, it
 * follows the socket's path and a colon, as in nginx.
 */
export function requestTargetOf(url: URL): string {
  const path = url.host === '' ? /:(\/.*)/.exec(url.pathname)?.[1] : url.pathname;
  return (path || '/RPC2') + url.search;
}

/** Returns the port of a URL, which defaults to 443 for https and to 80 for anything else. */
export function portOf(url: URL): number {
  return Number(url.port) || (url.protocol === 'https:' ? 443 : 80);
}

/** Formats `host:port`, with an IPv6 address in brackets. */
export function formatAuthority(host: string, port: number): string {
  return `${isIP(host) === 6 ? `[${host}]` : host}:${port}`;
}

/** Whether a host is "localhost", `::1` or an address in 127.0.0.0/8. Names are not resolved. */
export function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || (isIP(host) === 4 && host.startsWith('127.'));
}

const HOST_NAME = /^(?!-)[\w-]{1,63}(?<!-)(?:\.(?!-)[\w-]{1,63}(?<!-))*\.?$/;

// Matches a mistyped IPv4 address: dotted numbers whose last part cannot be a top-level domain, because it has a digit,
// is a single letter, or consists of letters that look like digits.
const MISTYPED_ADDRESS = /^\d[\dlio]*(?:\.[\dlio]+){1,2}\.(?:[\w-]*\d[\w-]*|\w|[lo]+)\.?$/i;

/**
 * Whether a text is an IP address or a host name. Mistyped addresses such as `10.0.0.256` and `239.1.1.l5` are
 * rejected.
 */
export function isHost(text: string): boolean {
  if (isIP(text) !== 0) return true;
  return (
    text.length <= 253 &&
    HOST_NAME.test(text) &&
    !/(?:^|\.)\d+\.?$/.test(text) &&
    !MISTYPED_ADDRESS.test(text)
  );
}
