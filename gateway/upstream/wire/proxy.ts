import { basicCredentials } from '../login/basic.js';
import type { ConnectionSettings } from '../settings.js';

/** Plain HTTP is handed to the proxy to forward, as most allow CONNECT to TLS ports alone. All else is tunnelled. */
export function isForwarded({ proxy, url }: ConnectionSettings): boolean {
  return proxy !== undefined && url.startsWith('http:');
}

/** A proxy that forwards may close after each reply without saying so, just as the next write goes out. */
export function keepsAlive(settings: ConnectionSettings): boolean {
  return settings.keepAlive !== false && !isForwarded(settings);
}

export function proxyHeaders({ proxy }: ConnectionSettings): Record<string, string> {
  const credentials = proxy && basicCredentials(proxy);
  return credentials ? { 'proxy-authorization': `Basic ${credentials}` } : {};
}
