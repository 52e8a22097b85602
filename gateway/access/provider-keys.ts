import type { JWTVerifyGetKey } from 'jose';
import { setTimeout as sleep } from 'node:timers/promises';
import type { JwtSettings } from '../config/schema/access.js';
import { Problem, retryAfter } from '../problems/problem.js';
import { msUntil, waitAtMost } from '../support/time.js';
import type { Emit } from '../telemetry/events.js';
import { createKeyFetcher } from './fetch-keys.js';

/**
 * A cache of the token provider's signing keys. If they cannot be fetched, both methods reject with `auth-unavailable`
 * and not with a 401, because an outage is not the caller's mistake.
 */
export interface ProviderKeys {
  /** Returns the cached keys, and refreshes them first if they are stale. */
  current(): Promise<JWTVerifyGetKey>;
  /** Returns keys that were fetched at `time` or later, for a token whose key is not in the cache. */
  since(time: number): Promise<JWTVerifyGetKey>;
}

/** What token verification needs from the running gateway. */
export interface TokenDependencies {
  emit: Emit;
  /** Aborted when the gateway closes. */
  closed: AbortSignal;
}

const FRESH_MS = 600_000;
const TIMEOUT_MS = 5000;
// How long a request waits for new keys when the old ones would do.
const REFRESH_WAIT_MS = 1000;
// The minimum time between fetches for unknown keys. Anyone can invent a `kid`, and could otherwise flood the provider.
const LOOKUP_GAP_MS = 1000;
const BACKOFF_MS = [0, 1000, 2000, 4000, 8000, 16_000, 30_000];

/** Creates the cache. It fetches only when a token needs keys, and concurrent requests share one fetch. */
export function createProviderKeys(settings: JwtSettings, { emit, closed }: TokenDependencies): ProviderKeys {
  const fetchKeys = createKeyFetcher(settings);
  let known: { keys: JWTVerifyGetKey; requestedAt: number } | undefined;
  let outage: { reason: string; failures: number; retryAt: number } | undefined;
  let fetching: Promise<void> | undefined;
  let lookedUpAt = -Infinity;

  const keysRequestedSince = (time: number): JWTVerifyGetKey | undefined =>
    known && known.requestedAt >= time ? known.keys : undefined;
  const keysWithin = (ms: number): JWTVerifyGetKey | undefined => keysRequestedSince(performance.now() - ms);
  const retainedKeys = (): JWTVerifyGetKey | undefined => keysWithin(FRESH_MS + settings.keepKeysMs);

  async function refresh(delayMs = 0): Promise<void> {
    if (closed.aborted || (outage && performance.now() < outage.retryAt)) return;
    fetching ??= attempt(delayMs).finally(() => {
      fetching = undefined;
    });
    return fetching;
  }

  async function attempt(delayMs: number): Promise<void> {
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    const timer = setTimeout(abort, delayMs + TIMEOUT_MS);
    closed.addEventListener('abort', abort);
    try {
      if (delayMs > 0) await sleep(delayMs, undefined, { signal: controller.signal });
      const requestedAt = performance.now();
      known = { keys: await fetchKeys(controller.signal), requestedAt };
      if (outage) emit({ kind: 'notice', level: 'info', message: 'The token provider answers again.' });
      outage = undefined;
    } catch (error) {
      if (!closed.aborted) noteFailure((error as Error).message);
    } finally {
      clearTimeout(timer);
      closed.removeEventListener('abort', abort);
    }
  }

  function noteFailure(reason: string): void {
    const isNewReason = reason !== outage?.reason;
    const failures = outage?.failures ?? 0;
    const retryAt = performance.now() + (BACKOFF_MS[failures] ?? BACKOFF_MS.at(-1)!);
    outage = { reason, failures: failures + 1, retryAt };
    const meanwhile = retainedKeys() ? ' The last keys stay in use for auth.jwt.keepKeysMs.' : '';
    if (isNewReason) emit({ kind: 'notice', level: 'warn', message: describeOutage(reason) + meanwhile });
  }

  function unavailable(): never {
    const detail = describeOutage(outage?.reason ?? 'the gateway is closing');
    const headers = retryAfter(Math.max(TIMEOUT_MS, msUntil(outage?.retryAt ?? 0)));
    throw new Problem('auth-unavailable', detail, { headers });
  }

  return {
    async current() {
      const fresh = keysWithin(FRESH_MS);
      if (fresh) return fresh;
      const refreshed = refresh();
      if (!retainedKeys()) await refreshed;
      else if (!outage) await waitAtMost(REFRESH_WAIT_MS, refreshed);
      return retainedKeys() ?? unavailable();
    },
    async since(time) {
      // A fetch that is already in flight may have started before the key was published, so a second may be needed.
      if (!outage) await fetching;
      if (!keysRequestedSince(time)) {
        await refresh(outage ? 0 : Math.max(0, msUntil(lookedUpAt + LOOKUP_GAP_MS)));
        lookedUpAt = performance.now();
      }
      return keysRequestedSince(time) ?? (outage || closed.aborted ? unavailable() : known!.keys);
    },
  };
}

function describeOutage(reason: string): string {
  return `The keys of the token provider cannot be fetched: ${reason}. Check auth.jwt.issuer and jwksUri.`;
}
