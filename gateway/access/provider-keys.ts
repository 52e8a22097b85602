import type { JWTVerifyGetKey } from 'jose';
import { setTimeout as sleep } from 'node:timers/promises';
import type { JwtSettings } from '../config/schema/access.js';
import { Problem, retryAfter } from '../problems/problem.js';
import { msUntil, waitAtMost } from '../support/time.js';
import type { Emit } from '../telemetry/events.js';
import { createKeyFetcher } from './fetch-keys.js';

/** Both reject with `auth-unavailable`: a provider that is away is not the caller's fault. */
export interface ProviderKeys {
  current(): Promise<JWTVerifyGetKey>;
  /** Keys that were asked for at `time` or later, for a token that the current ones do not know. */
  since(time: number): Promise<JWTVerifyGetKey>;
}

export interface Surroundings {
  emit: Emit;
  /** Aborted when the gateway closes. */
  closed: AbortSignal;
}

const FRESH_MS = 600_000;
const TIMEOUT_MS = 5000;
// How long a request waits for new keys when the old ones would do.
const PATIENCE_MS = 1000;
// Anyone can make up a `kid`, and must not be able to flood the provider with it.
const LOOKUP_GAP_MS = 1000;
const BACKOFF_MS = [0, 1000, 2000, 4000, 8000, 16_000, 30_000];

/** Fetches only when a token needs it, and one fetch serves all who wait. */
export function createProviderKeys(settings: JwtSettings, { emit, closed }: Surroundings): ProviderKeys {
  const fetchKeys = createKeyFetcher(settings);
  let known: { keys: JWTVerifyGetKey; askedAt: number } | undefined;
  let outage: { reason: string; failures: number; retryAt: number } | undefined;
  let fetching: Promise<void> | undefined;
  let lookedUpAt = -Infinity;

  const keysAskedSince = (time: number): JWTVerifyGetKey | undefined =>
    known && known.askedAt >= time ? known.keys : undefined;
  const keysWithin = (ms: number): JWTVerifyGetKey | undefined => keysAskedSince(performance.now() - ms);
  const keptKeys = (): JWTVerifyGetKey | undefined => keysWithin(FRESH_MS + settings.keepKeysMs);

  async function refresh(delayMs = 0): Promise<void> {
    if (closed.aborted || (outage && performance.now() < outage.retryAt)) return;
    return (fetching ??= attempt(delayMs).finally(() => (fetching = undefined)));
  }

  async function attempt(delayMs: number): Promise<void> {
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    const timer = setTimeout(abort, delayMs + TIMEOUT_MS);
    closed.addEventListener('abort', abort);
    try {
      if (delayMs > 0) await sleep(delayMs, undefined, { signal: controller.signal });
      const askedAt = performance.now();
      known = { keys: await fetchKeys(controller.signal), askedAt };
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
    const isNews = reason !== outage?.reason;
    const failures = outage?.failures ?? 0;
    const retryAt = performance.now() + (BACKOFF_MS[failures] ?? BACKOFF_MS.at(-1)!);
    outage = { reason, failures: failures + 1, retryAt };
    const meanwhile = keptKeys() ? ' The last keys stay in use for auth.jwt.keepKeysMs.' : '';
    if (isNews) emit({ kind: 'notice', level: 'warn', message: describeOutage(reason) + meanwhile });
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
      if (!keptKeys()) await refreshed;
      else if (!outage) await waitAtMost(PATIENCE_MS, refreshed);
      return keptKeys() ?? unavailable();
    },
    async since(time) {
      // A fetch that is under way may have been answered before the key was published.
      if (!outage) await fetching;
      if (!keysAskedSince(time)) {
        await refresh(outage ? 0 : Math.max(0, msUntil(lookedUpAt + LOOKUP_GAP_MS)));
        lookedUpAt = performance.now();
      }
      return keysAskedSince(time) ?? (outage || closed.aborted ? unavailable() : known!.keys);
    },
  };
}

function describeOutage(reason: string): string {
  return `The keys of the token provider cannot be fetched: ${reason}. Check auth.jwt.issuer and jwksUri.`;
}
