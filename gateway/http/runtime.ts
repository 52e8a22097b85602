import { isDeepStrictEqual } from 'node:util';
import type { Request } from 'express';
import { type Authenticate, createAuthenticate } from '../access/authenticate.js';
import type { Caller } from '../access/caller.js';
import { type HostLoginResult, notLoggedIn, toCaller } from '../access/host-login.js';
import type { TokenDependencies } from '../access/provider-keys.js';
import type { VerifyToken } from '../access/tokens.js';
import type { Router } from '../api/router.js';
import type { Upstream } from '../bridge/upstream.js';
import type { Config } from '../config/config.js';
import { createRateLimit, type RateLimit } from '../store/rate-limit.js';
import type { Store } from '../store/store.js';
import { type BrowserGuard, createBrowserGuard } from './browser-guard.js';
import { createForwarding, type Forwarding } from './forwarding.js';

/** The login of the application that mounts the gateway. */
export type HostLogin = (req: Request) => HostLoginResult | Promise<HostLoginResult>;

/** The checks that decide who may make a request, and how often. */
export interface Guards {
  forwarding: Forwarding;
  guardBrowser: BrowserGuard;
  verifyToken: VerifyToken | undefined;
  authenticate: Authenticate | undefined;
  hostLogin: HostLogin | undefined;
  limitRate: RateLimit | undefined;
  /** The limit on the total size of the bodies of all requests in flight. */
  bufferedBytes: number;
}

/** Everything that is built from one configuration. A reload replaces it, and a request keeps the one it began with. */
export interface Runtime extends Guards {
  config: Config;
  upstreams: Upstream[];
  router: Router;
}

/** The guards' dependencies, which persist across reloads. */
export interface GuardServices extends TokenDependencies {
  store: Store;
  hostLogin: HostLogin | undefined;
}

function hasChanged(previous: Config | undefined, next: Config, key: keyof Config): boolean {
  return !previous || !isDeepStrictEqual(previous[key], next[key]);
}

/** Whether a reload changes who has access, so that open event streams must be authorized again. */
export function hasAccessChanged(previous: Config | undefined, next: Config): boolean {
  const scopeOf = (name: string): unknown => previous?.upstreams.find((each) => each.name === name)?.scope;
  return (
    hasChanged(previous, next, 'auth') ||
    hasChanged(previous, next, 'cors') ||
    next.upstreams.some(({ name, scope }) => scope !== scopeOf(name))
  );
}

/**
 * Builds the guards for a configuration. The token verifier and the rate limiter are reused if their settings are
 * unchanged, which preserves the cached signing keys and the request counts.
 */
export async function createGuards(
  config: Config,
  { store, hostLogin, ...dependencies }: GuardServices,
  previous: Runtime | undefined,
): Promise<Guards> {
  const changed = (key: keyof Config): boolean => hasChanged(previous?.config, config, key);
  const forwarding = createForwarding(config.listen.trustProxy);
  const jwt = config.auth?.jwt;
  const verifyToken = isDeepStrictEqual(jwt, previous?.config.auth?.jwt)
    ? previous?.verifyToken
    : jwt && (await import('../access/tokens.js')).createTokenVerifier(jwt, dependencies);
  return {
    forwarding,
    guardBrowser: createBrowserGuard(config, forwarding),
    verifyToken,
    authenticate: config.auth && createAuthenticate(config.auth, verifyToken),
    hostLogin,
    limitRate: changed('rateLimit') ? await createRateLimit(config, store) : previous?.limitRate,
    bufferedBytes: totalBodyLimit(config),
  };
}

/** Adds the largest `requestBytes` of any route to the limit, or one upload could block all other writes. */
function totalBodyLimit({ limits, upstreams }: Config): number {
  const ofRoutes = upstreams.flatMap(({ operations }) =>
    operations.flatMap((each) => each.requestBytes ?? []),
  );
  return Math.max(limits.bufferedBytes, limits.requestBytes) + Math.max(0, ...ofRoutes);
}

/**
 * Identifies the caller by the host application's login, or else by API key or token. Fails with a 401 for an unknown
 * caller, and returns undefined if authentication is off.
 */
export async function identify(
  req: Request,
  { hostLogin, authenticate }: Guards,
): Promise<Caller | undefined> {
  const known = hostLogin && (await hostLogin(req));
  if (known) return toCaller(known);
  if (hostLogin && !authenticate) throw notLoggedIn();
  return authenticate?.(req.headers);
}
