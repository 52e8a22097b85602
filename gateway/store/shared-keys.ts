import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Problem } from '../problems/problem.js';
import type { Emit } from '../telemetry/events.js';
import type { Claim, KeyLimits, KeyState, KeyStore } from './store.js';

export interface Lease extends KeyLimits {
  id: string;
  fingerprint: string;
  owner: string;
}

export type ClaimReply = Exclude<KeyState, Claim> | { state: 'claimed' };

/** Keys that other processes use too. All but `claim` do nothing unless the lease's owner holds the key. */
export interface KeyRecords {
  /** False where a claim would fail without leaving this process. */
  isReachable(): boolean;
  claim(lease: Lease): Promise<ClaimReply>;
  renew(lease: Lease): Promise<unknown>;
  finish(lease: Lease, answer: string): Promise<unknown>;
  release(lease: Lease): Promise<unknown>;
}

export interface SharedKeys extends KeyStore {
  whenIdle(): Promise<unknown>;
  /** Ends the tries in the background, and logs the answers that are lost by it. */
  stop(): void;
}

const RETRY_MS = 500;
const MAX_RETRIES = 120;

/** A claim is a lease that its holder renews, so that others can tell a slow call from a dead gateway. */
export function createSharedKeys(records: KeyRecords, emit: Emit): SharedKeys {
  const unfinished = new Set<Promise<unknown>>();
  const unsaved = new Map<string, KeyState>();
  let isStopped = false;

  function warnOfLoss(count: number): void {
    const message = `The store did not take ${count} answer(s) to keyed writes. Their keys will read as interrupted.`;
    if (count > 0) emit({ kind: 'notice', level: 'warn', message });
  }

  /** Resolves after the first try, and goes on in the background. Until it succeeds the key is held, which is safe. */
  function keepTrying(step: () => Promise<unknown>, atEnd?: (hasSucceeded: boolean) => void): Promise<void> {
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

  function hold(lease: Lease): Claim {
    const renew = (): void => void records.renew(lease).catch(() => undefined);
    const heartbeat = setInterval(renew, lease.leaseMs / 3).unref();
    return {
      state: 'claimed',
      finish(answer) {
        unsaved.set(lease.id, { state: 'answered', fingerprint: lease.fingerprint, answer });
        return keepTrying(
          () => records.finish(lease, answer),
          (hasSucceeded) => {
            clearInterval(heartbeat);
            unsaved.delete(lease.id);
            if (!hasSucceeded && !isStopped) warnOfLoss(1);
          },
        );
      },
      release: () =>
        keepTrying(
          () => records.release(lease),
          () => clearInterval(heartbeat),
        ),
    };
  }

  return {
    async claim(id, fingerprint, limits) {
      if (unsaved.has(id)) return unsaved.get(id)!;
      const lease = { ...limits, id, fingerprint, owner: randomUUID() };
      const wasReachable = records.isReachable();
      const reply = await records.claim(lease).catch((error: unknown) => {
        const wasRefused = error instanceof Problem && error.code === 'store-full';
        // The claim may have landed though its reply did not.
        if (wasReachable && !wasRefused) void keepTrying(() => records.release(lease));
        throw error;
      });
      return reply.state === 'claimed' ? hold(lease) : reply;
    },
    whenIdle: () => Promise.all(unfinished),
    stop() {
      if (!isStopped) warnOfLoss(unsaved.size);
      isStopped = true;
    },
  };
}
