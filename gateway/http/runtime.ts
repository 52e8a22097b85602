import { isDeepStrictEqual } from 'node:util';
import { type Authenticate, createAuthenticate } from '../access/authenticate.js';
import type { Router } from '../api/router.js';
import type { Target } from '../bridge/target.js';
import type { Config } from '../config/config.js';
import { createRateLimit, type RateLimit } from '../store/rate-limit.js';
import type { Store } from '../store/store.js';
import { type BrowserGuard, createBrowserGuard } from './browser-guard.js';

/** Who is let in, and how often. */
export interface Guards {
  guardBrowser: BrowserGuard;
  authenticate: Authenticate | undefined;
  limitRate: RateLimit | undefined;
}

/** All that follows from one configuration. A reload swaps it whole, and a request keeps the one it began with. */
export interface Runtime extends Guards {
  config: Config;
  targets: Target[];
  route: Router;
}

export function hasChanged(previous: Config | undefined, next: Config, key: keyof Config): boolean {
  return !previous || !isDeepStrictEqual(previous[key], next[key]);
}

/** Keeps the parts whose settings are the same, and with them the provider's keys and the counts so far. */
export async function createGuards(
  config: Config,
  store: Store,
  previous: Runtime | undefined,
): Promise<Guards> {
  const changed = (key: keyof Config): boolean => hasChanged(previous?.config, config, key);
  return {
    guardBrowser: createBrowserGuard(config),
    authenticate: changed('auth')
      ? config.auth && (await createAuthenticate(config.auth))
      : previous?.authenticate,
    limitRate: changed('rateLimit') ? await createRateLimit(config, store) : previous?.limitRate,
  };
}
