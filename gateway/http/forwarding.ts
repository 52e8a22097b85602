import type { Request } from 'express';
import proxyaddr from 'proxy-addr';

/**
 * Recovers what a request looked like before it passed through trusted proxies. It reads the X-Forwarded headers
 * directly, because Express 4 and 5 treat them differently.
 */
export interface Forwarding {
  /** Returns the client's IP address. */
  addressOf(req: Request): string | undefined;
  /** Whether an Origin header names the address that the browser sent this request to. */
  isOwnOrigin(req: Request, origin: string): boolean;
  /** The path under which the gateway is published: a proxy's prefix, then the path that it is mounted at. */
  prefixOf(req: Request): string;
}

type Trust = (address: string, hop: number) => boolean;

/** Creates a `Forwarding` that accepts X-Forwarded headers only from the given proxies (`listen.trustProxy`). */
export function createForwarding(trustedProxies: string[]): Forwarding {
  const ownTrust = trustedProxies.length > 0 ? proxyaddr.compile(trustedProxies) : undefined;
  // Without a list of its own, a mounted gateway trusts the same proxies as its host application.
  const trustFor = (req: Request): Trust => ownTrust ?? (req.app.get('trust proxy fn') as Trust);

  const isFromTrustedProxy = (req: Request): boolean => trustFor(req)(req.socket.remoteAddress ?? '', 0);

  function forwarded(req: Request, header: string): string | undefined {
    const value = req.headers[header]?.toString();
    return value && isFromTrustedProxy(req) ? value : undefined;
  }

  function isOwnOrigin(req: Request, origin: string): boolean {
    const first = (header: string): string | undefined => forwarded(req, header)?.split(',', 1)[0]!.trim();
    const host = (first('x-forwarded-host') ?? req.headers.host)?.toLowerCase();
    const page = URL.parse(origin);
    if (!page) return false;
    if (page.host === host) return true;
    // nginx's usual `Host $host` drops the port. It can then be compared only if the proxy sends it separately.
    if (page.hostname !== host || !isFromTrustedProxy(req)) return false;
    return [undefined, page.port].includes(first('x-forwarded-port'));
  }

  return {
    addressOf: (req) =>
      req.headers['x-forwarded-for'] ? proxyaddr(req, trustFor(req)) : req.socket.remoteAddress,
    isOwnOrigin,
    prefixOf(req) {
      const prefix = forwarded(req, 'x-forwarded-prefix');
      const isPath = prefix && /^(?:\/[\w.~-]+)+\/?$/.test(prefix);
      return (isPath ? prefix.replace(/\/$/, '') : '') + (req.baseUrl ?? '');
    },
  };
}
