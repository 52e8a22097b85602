import { isIP } from 'node:net';
import cors from 'cors';
import type { Request, Response } from 'express';
import type { Router } from '../api/router.js';
import type { Config } from '../config/config.js';
import { Problem } from '../problems/problem.js';
import type { Forwarding } from './forwarding.js';
import { splitUrl } from './read-url.js';

/**
 * Throws for a request that a web page must not make, and adds CORS headers to the others. Returns true if the request
 * was a preflight, whose response it has sent.
 */
export type BrowserGuard = (req: Request, res: Response, router: Router) => boolean;

const EXPOSED_HEADERS = [
  'ETag',
  'Idempotency-Replayed',
  'Ledger-Recorded',
  'Location',
  'Retry-After',
  'WWW-Authenticate',
  'X-Request-Id',
];

const SAFE_VERBS = new Set(['GET', 'HEAD']);

/** Creates the guard that applies `cors.origins`, and protects against cross-site requests and DNS rebinding. */
export function createBrowserGuard(config: Config, forwarding: Forwarding): BrowserGuard {
  const {
    auth,
    hasHostLogin,
    listen,
    cors: { origins },
  } = config;
  const isOpen = !auth && !hasHostLogin;
  const knownHosts = new Set([listen.host, ...listen.allowedHosts].map((host) => host.toLowerCase()));
  const isAnyOrigin = origins.includes('*');
  const addCorsHeaders = cors({
    origin: isAnyOrigin ? '*' : origins,
    exposedHeaders: EXPOSED_HEADERS,
    credentials: hasHostLogin && !isAnyOrigin,
    maxAge: 600,
  });

  return (req, res, router) => {
    const { origin } = req.headers;
    const isNamed = origin !== undefined && origins.includes(origin);
    const isListed = isNamed || (origin !== undefined && isAnyOrigin);
    const isPreflight =
      req.method === 'OPTIONS' && req.headers['access-control-request-method'] !== undefined;
    // A page from another site has no API key, but the browser would send the host application's cookie for it.
    const needsOwnPage = isOpen || (hasHostLogin && !SAFE_VERBS.has(req.method));
    if (isOpen) assertKnownHost(req, knownHosts);
    const isRefused = isPreflight
      ? !isListed
      : needsOwnPage && !isNamed && isFromForeignPage(req, forwarding);
    if (isRefused && !router.find(req.method, splitUrl(req.url).path)?.isStaticFile) throw originProblem(req);
    if (isListed && (isPreflight || req.method !== 'OPTIONS')) addCorsHeaders(req, res, () => undefined);
    else if (origins.length > 0) res.setHeader('Vary', 'Origin');
    return isPreflight;
  };
}

function originProblem({ headers: { origin, host } }: Request): Problem {
  const mayLackPort = origin !== undefined && URL.parse(origin)?.hostname === host;
  return new Problem(
    'origin-not-allowed',
    `Pages from ${origin?.slice(0, 200) ?? 'other sites'} may not call this gateway. ` +
      'Add the origin to cors.origins (GATEWAY_CORS_ORIGINS).' +
      (mayLackPort
        ? " If it is the gateway's own page, its proxy drops the port from Host. Have it keep the port, or list it in listen.trustProxy."
        : ''),
  );
}

/** Returns the CORS headers for a response that is written directly to the socket, bypassing the `cors` middleware. */
export function corsHeaders(origins: string[], origin: string | undefined): Record<string, string> {
  const allowed = origins.includes('*') ? '*' : origins.find((listed) => listed === origin);
  if (!allowed) return {};
  return {
    'Access-Control-Allow-Origin': allowed,
    'Access-Control-Expose-Headers': EXPOSED_HEADERS.join(),
    Vary: 'Origin',
  };
}

/**
 * Rejects an unknown Host name, because a page can point its own name at 127.0.0.1 (DNS rebinding). An IP address
 * cannot be rebound, so it is allowed.
 */
function assertKnownHost(req: Request, knownHosts: Set<string>): void {
  const { host = '' } = req.headers;
  const name = host
    .replace(/:\d*$/, '')
    .replace(/^\[(.*)\]$/, '$1')
    .toLowerCase();
  if (knownHosts.has(name) || name === 'localhost' || name === '' || isIP(name)) return;
  throw new Problem(
    'host-not-allowed',
    `Without authentication, the gateway does not answer to the name "${name.slice(0, 200)}". ` +
      'Add it to listen.allowedHosts, or set API keys.',
  );
}

function isFromForeignPage(req: Request, forwarding: Forwarding): boolean {
  const { origin, 'sec-fetch-site': site, 'sec-fetch-dest': destination } = req.headers;
  if (site === 'same-origin') return false;
  const isElsewhere = site === 'cross-site' || site === 'same-site';
  if (origin !== undefined) return isElsewhere || !forwarding.isOwnOrigin(req, origin);
  // An image or a script has no Origin. A link that a person follows is fine.
  return isElsewhere && !(destination === 'document' && SAFE_VERBS.has(req.method));
}
