import { basicCredentials } from '../login/basic.js';
import type { ConnectionSettings } from '../settings.js';

/**
 * Whether calls are sent to a proxy as ordinary requests for it to forward, and not through a CONNECT tunnel. That is
 * done for plain HTTP, because most proxies allow CONNECT only to TLS ports. An upstream with a custom Host header is
 * tunnelled all the same, because a forwarding proxy must replace that header (RFC 9112, 3.2.2).
 */
export function isForwarded(settings: ConnectionSettings): boolean {
  return settings.proxy !== undefined && settings.url.startsWith('http:') && !hasOwnHost(settings);
}

/** Whether the upstream's `headers` set a Host that differs from the host in its URL. */
export function hasOwnHost({ url, headers = {} }: ConnectionSettings): boolean {
  return Object.entries(headers).some(
    ([name, value]) => name.toLowerCase() === 'host' && value.toLowerCase() !== new URL(url).host,
  );
}

/**
 * Whether connections may be reused. Those to a forwarding proxy never are, because it may close them unannounced after
 * each reply, just as the next call is sent.
 */
export function keepsAlive(settings: ConnectionSettings): boolean {
  return settings.keepAlive !== false && !isForwarded(settings);
}

/** Returns the Proxy-Authorization header, or no headers if there are no credentials for a proxy. */
export function proxyHeaders({ proxy }: ConnectionSettings): Record<string, string> {
  const credentials = proxy && basicCredentials(proxy);
  return credentials ? { 'proxy-authorization': `Basic ${credentials}` } : {};
}
