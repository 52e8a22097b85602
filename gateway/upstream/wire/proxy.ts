import { basicCredentials } from '../login/basic.js';
import type { ConnectionSettings } from '../settings.js';

/**
 * Plain HTTP is handed to the proxy to forward, as most allow CONNECT to TLS ports alone. All else is tunnelled, and
 * so is a call with a Host of its own, because a proxy that forwards must replace that header (RFC 9112, 3.2.2).
 */
export function isForwarded(settings: ConnectionSettings): boolean {
  return settings.proxy !== undefined && settings.url.startsWith('http:') && !hasOwnHost(settings);
}

export function hasOwnHost({ url, headers = {} }: ConnectionSettings): boolean {
  return Object.entries(headers).some(
    ([name, value]) => name.toLowerCase() === 'host' && value.toLowerCase() !== new URL(url).host,
  );
}

/** A proxy that forwards may close after each reply without saying so, just as the next write goes out. */
export function keepsAlive(settings: ConnectionSettings): boolean {
  return settings.keepAlive !== false && !isForwarded(settings);
}

export function proxyHeaders({ proxy }: ConnectionSettings): Record<string, string> {
  const credentials = proxy && basicCredentials(proxy);
  return credentials ? { 'proxy-authorization': `Basic ${credentials}` } : {};
}
