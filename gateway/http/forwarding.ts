import type { Request } from 'express';
import proxyaddr from 'proxy-addr';

/** A request as it was before any proxy. Express 4 and 5 differ here, so the headers are read directly. */
export interface Forwarding {
  addressOf(req: Request): string | undefined;
  hostOf(req: Request): string | undefined;
  /** The path under which the gateway is published: a proxy's prefix, then the path that it is mounted at. */
  prefixOf(req: Request): string;
}

type Trust = (address: string, hop: number) => boolean;

export function createForwarding(trustedProxies: string[]): Forwarding {
  const ownTrust = trustedProxies.length > 0 ? proxyaddr.compile(trustedProxies) : undefined;
  // Without a list of its own, a mounted gateway believes the proxies that its host believes.
  const trustFor = (req: Request): Trust => ownTrust ?? (req.app.get('trust proxy fn') as Trust);

  function forwarded(req: Request, header: string): string | undefined {
    const value = req.headers[header]?.toString();
    return value && trustFor(req)(req.socket.remoteAddress ?? '', 0) ? value : undefined;
  }

  return {
    addressOf: (req) =>
      req.headers['x-forwarded-for'] ? proxyaddr(req, trustFor(req)) : req.socket.remoteAddress,
    hostOf: (req) => forwarded(req, 'x-forwarded-host')?.split(',', 1)[0]!.trim() ?? req.headers.host,
    prefixOf(req) {
      const prefix = forwarded(req, 'x-forwarded-prefix');
      const isPath = prefix && /^(?:\/[\w.~-]+)+\/?$/.test(prefix);
      return (isPath ? prefix.replace(/\/$/, '') : '') + (req.baseUrl ?? '');
    },
  };
}
