import type { Config } from '../config/config.js';
import { Problem, retryAfter } from '../problems/problem.js';
import type { Store } from './store.js';

/** Counts a request, and throws if the caller is over the limit. */
export type RateLimit = (identity: string) => Promise<void>;

export async function createRateLimit(
  { rateLimit, store }: Config,
  { redis }: Store,
): Promise<RateLimit | undefined> {
  if (!rateLimit) return undefined;
  const { RateLimiterMemory, RateLimiterRedis, RateLimiterRes } = await import('rate-limiter-flexible');
  const options = {
    keyPrefix: `${store.prefix}:rate`,
    points: rateLimit.requests,
    duration: rateLimit.windowMs / 1000,
  };
  const local = new RateLimiterMemory(options);
  // While Redis is away, each replica counts for itself.
  const limiter = redis
    ? new RateLimiterRedis({ ...options, storeClient: redis, insuranceLimiter: local })
    : local;

  return async (identity) => {
    try {
      await limiter.consume(identity);
    } catch (refusal) {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      const detail = `The limit is ${options.points} requests in ${options.duration} s. Wait for Retry-After.`;
      throw new Problem('rate-limited', detail, { headers: retryAfter(refusal.msBeforeNext) });
    }
  };
}
