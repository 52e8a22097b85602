import type { Config } from '../config/config.js';
import { Problem, retryAfter } from '../problems/problem.js';
import type { Store } from './store.js';

/** Counts a request, and throws if the caller is over the limit. */
export type RateLimit = (identity: string) => Promise<void>;

/**
 * Creates the per-caller rate limiter, or returns undefined if none is configured. With Redis, all replicas share the
 * counts.
 */
export async function createRateLimit(
  { rateLimit, store }: Config,
  shared: Store,
): Promise<RateLimit | undefined> {
  if (!rateLimit) return undefined;
  const { RateLimiterMemory, RateLimiterRedis, RateLimiterRes } = await import('rate-limiter-flexible');
  const options = {
    // A count lasts as long as the window that began it, so each length of window has its own.
    keyPrefix: `${store.prefix}:rate:${rateLimit.windowMs}`,
    points: rateLimit.requests,
    duration: rateLimit.windowMs / 1000,
  };
  const local = new RateLimiterMemory(options);
  let limiter: Pick<typeof local, 'consume'> = local;
  let storeClient: unknown;

  return async (identity) => {
    if (storeClient !== shared.redis) {
      storeClient = shared.redis;
      // While Redis is unavailable, each replica counts for itself.
      limiter = new RateLimiterRedis({ ...options, storeClient, insuranceLimiter: local });
    }
    try {
      await limiter.consume(identity);
    } catch (refusal) {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      const detail = `The limit is ${options.points} requests in ${options.duration} s. Wait for Retry-After.`;
      throw new Problem('rate-limited', detail, { headers: retryAfter(refusal.msBeforeNext) });
    }
  };
}
