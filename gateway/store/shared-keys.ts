import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Problem } from '../problems/problem.js';
import type { Emit } from '../telemetry/events.js';
import type { KeyClaim, KeyLimits, KeyState, KeyStore } from './store.js';

/** One request's attempt to hold an idempotency key. `fingerprint` identifies the request's content. */
export interface KeyLease extends KeyLimits {
  id: string;
  fingerprint: string;
  owner: string;
}

/** A backend's reply to a claim: a `KeyState` without its methods. */
export type ClaimReply = Exclude<KeyState, KeyClaim> | { state: 'claimed' };

/**
 * The operations on idempotency keys that disk and Redis each implement. All but `claim` do nothing unless the lease's
 * owner holds the key.
 */
export interface KeyBackend {
  /** False if a claim would fail at once, without being sent to the store. */
  isReachable(): boolean;
  claim(lease: KeyLease): Promise<ClaimReply>;
  renew(lease: KeyLease): Promise<unknown>;
  finish(lease: KeyLease, answer: string): Promise<unknown>;
  release(lease: KeyLease): Promise<unknown>;
}

/** A key store with the controls that shutdown needs. */
export interface SharedKeys extends KeyStore {
  whenIdle(): Promise<unknown>;
  /** Ends the background retries, and logs how many responses were never stored. */
  stop(): void;
}

const RETRY_MS = 500;
const MAX_RETRIES = 120;

/**
 * Builds a key store on a backend that other processes use too. A claim is a lease that its holder keeps renewing, so
 * that others can tell a slow call from a dead gateway.
 */
export function createSharedKeys(backend: KeyBackend, emit: Emit): SharedKeys {
  const unfinished = new Set<Promise<unknown>>();
  const unsaved = new Map<string, KeyState>();
  let isStopped = false;

  function warnOfLostResponses(count: number): void {
    const message = `The store did not take ${count} answer(s) to keyed writes. Their keys will read as interrupted.`;
    if (count > 0) emit({ kind: 'notice', level: 'warn', message });
  }

  /**
   * Resolves after the first attempt, and retries in the background. Until it succeeds the key stays held, which is
   * safe.
   */
  function retryInBackground(
    step: () => Promise<unknown>,
    atEnd?: (hasSucceeded: boolean) => void,
  ): Promise<void> {
    const attempt = (): Promise<boolean> =>
      step().then(
        () => true,
        () => false,
      );
    const first = attempt();
    const all = first.then(async (hasSucceeded) => {
      for (let retries = 0; !hasSucceeded && retries < MAX_RETRIES; retries++) {
        await sleep(RETRY_MS, undefined, { ref: false });
        if (isStopped) break;
        hasSucceeded = await attempt();
      }
      unfinished.delete(all);
      atEnd?.(hasSucceeded);
    });
    unfinished.add(all);
    return first.then(() => undefined);
  }

  function hold(lease: KeyLease): KeyClaim {
    const renew = (): void => void backend.renew(lease).catch(() => undefined);
    const heartbeat = setInterval(renew, lease.leaseMs / 3).unref();
    return {
      state: 'claimed',
      finish(answer) {
        unsaved.set(lease.id, { state: 'answered', fingerprint: lease.fingerprint, answer });
        return retryInBackground(
          () => backend.finish(lease, answer),
          (hasSucceeded) => {
            clearInterval(heartbeat);
            unsaved.delete(lease.id);
            if (!hasSucceeded && !isStopped) warnOfLostResponses(1);
          },
        );
      },
      release: () =>
        retryInBackground(
          () => backend.release(lease),
          () => clearInterval(heartbeat),
        ),
    };
  }

  return {
    async claim(id, fingerprint, limits) {
      if (unsaved.has(id)) return unsaved.get(id)!;
      const lease = { ...limits, id, fingerprint, owner: randomUUID() };
      const wasReachable = backend.isReachable();
      const reply = await backend.claim(lease).catch((error: unknown) => {
        const wasRefused = error instanceof Problem && error.code === 'store-full';
        // The claim may have been stored even though its reply was lost.
        if (wasReachable && !wasRefused) void retryInBackground(() => backend.release(lease));
        throw error;
      });
      return reply.state === 'claimed' ? hold(lease) : reply;
    },
    whenIdle: () => Promise.all(unfinished),
    stop() {
      if (!isStopped) warnOfLostResponses(unsaved.size);
      isStopped = true;
    },
  };
}
