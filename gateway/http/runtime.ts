import { isDeepStrictEqual } from 'node:util';
import type { Request } from 'express';
import { type Authenticate, createAuthenticate } from '../access/authenticate.js';
import type { Caller } from '../access/caller.js';
import { type HostVerdict, notLoggedIn, toCaller } from '../access/host-login.js';
import type { Surroundings } from '../access/provider-keys.js';
import type { VerifyToken } from '../access/tokens.js';
import type { Router } from '../api/router.js';
import type { Upstream } from '../bridge/upstream.js';
import type { Config } from '../config/config.js';
import { createRateLimit, type RateLimit } from '../store/rate-limit.js';
import type { Store } from '../store/store.js';
import { type BrowserGuard, createBrowserGuard } from './browser-guard.js';
import { createForwarding, type Forwarding } from './forwarding.js';

/** The login of the application that mounts the gateway. */
export type HostLogin = (req: Request) => HostVerdict | Promise<HostVerdict>;

/** Who is let in, and how often. */
export interface Guards {
  forwarding: Forwarding;
  guardBrowser: BrowserGuard;
  verifyToken: VerifyToken | undefined;
  authenticate: Authenticate | undefined;
  hostLogin: HostLogin | undefined;
  limitRate: RateLimit | undefined;
  /** What the bodies of all requests in progress may hold together. */
  bufferedBytes: number;
}

/** All that follows from one configuration. A reload swaps it whole, and a request keeps the one it began with. */
export interface Runtime extends Guards {
  config: Config;
  upstreams: Upstream[];
  router: Router;
}

/** What the guards need that outlives a reload. */
export interface GuardServices extends Surroundings {
  store: Store;
  hostLogin: HostLogin | undefined;
}

function hasChanged(previous: Config | undefined, next: Config, key: keyof Config): boolean {
  return !previous || !isDeepStrictEqual(previous[key], next[key]);
}

/** Whether someone who was let in under the old rules must ask again. */
export function hasAccessChanged(previous: Config | undefined, next: Config): boolean {
  const scopeOf = (name: string): unknown => previous?.upstreams.find((each) => each.name === name)?.scope;
  return (
    hasChanged(previous, next, 'auth') ||
    hasChanged(previous, next, 'cors') ||
    next.upstreams.some(({ name, scope }) => scope !== scopeOf(name))
  );
}

/** Keeps the parts whose settings are the same, and with them the provider's keys and the counts so far. */
export async function createGuards(
  config: Config,
  { store, hostLogin, ...surroundings }: GuardServices,
  previous: Runtime | undefined,
): Promise<Guards> {
  const changed = (key: keyof Config): boolean => hasChanged(previous?.config, config, key);
  const forwarding = createForwarding(config.listen.trustProxy);
  const jwt = config.auth?.jwt;
  const verifyToken = isDeepStrictEqual(jwt, previous?.config.auth?.jwt)
    ? previous?.verifyToken
    : jwt && (await import('../access/tokens.js')).createTokenVerifier(jwt, surroundings);
  return {
    forwarding,
    guardBrowser: createBrowserGuard(config, forwarding),
    verifyToken,
    authenticate: config.auth && createAuthenticate(config.auth, verifyToken),
    hostLogin,
    limitRate: changed('rateLimit') ? await createRateLimit(config, store) : previous?.limitRate,
    bufferedBytes: roomForBodies(config),
  };
}

/** The largest body that a route takes has room of its own, or one upload would shut all other writes out. */
function roomForBodies({ limits, upstreams }: Config): number {
  const ofRoutes = upstreams.flatMap(({ operations }) =>
    operations.flatMap((each) => each.requestBytes ?? []),
  );
  return Math.max(limits.bufferedBytes, limits.requestBytes) + Math.max(0, ...ofRoutes);
}

/** The host's login comes first, then keys and tokens. Gives nothing where everyone is let in. */
export async function identify(
  req: Request,
  { hostLogin, authenticate }: Guards,
): Promise<Caller | undefined> {
  const known = hostLogin && (await hostLogin(req));
  if (known) return toCaller(known);
  if (hostLogin && !authenticate) throw notLoggedIn();
  return authenticate?.(req.headers);
}
