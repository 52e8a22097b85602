import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Upstream } from '../../bridge/upstream.js';
import type { UpstreamConfig } from '../../config/config.js';
import { HEALTH_MAX_AGE_MS } from '../../upstream/reachability.js';
import {
  afterGap,
  INITIAL_STATUS,
  isUnconfirmed,
  isUnreachable,
  type UpstreamStatus,
} from '../attention/outages.js';
import type { Ledger } from '../ledger.js';
import { withContents } from '../list-together.js';
import { findGapStart, isRecent, readHeartbeats, writeHeartbeat } from '../stored/heartbeats.js';
import { createOutageRecorder } from './outage-recorder.js';

/** Watches the upstreams of a running gateway's ledgers, so that their outages are noticed even when nobody calls. */
export interface Monitors {
  /** Watches these ledgers instead of the previous ones. Resolves once any unmonitored period has been recorded. */
  follow(ledgers: Ledger[], upstreamFor: (config: UpstreamConfig) => Upstream): Promise<unknown>;
  stop(): Promise<unknown>;
}

interface Monitor {
  started: Promise<unknown>;
  stop(): Promise<unknown>;
}

/**
 * Creates the monitors, which watch nothing until `follow` is called. They call `restoreSoon` when the upstream of a
 * ledger with `restoreMs` is reachable again and has unconfirmed entries.
 */
export function createMonitors(restoreSoon: (ledger: Ledger) => void): Monitors {
  const monitors: Monitor[] = [];

  const stop = (): Promise<unknown> => Promise.all(monitors.splice(0).map((monitor) => monitor.stop()));

  return {
    follow(ledgers, upstreamFor) {
      const stopped = stop();
      for (const ledger of ledgers)
        monitors.push(startMonitor(ledger, upstreamFor(ledger.config), () => restoreSoon(ledger)));
      return Promise.all([stopped, ...monitors.map(({ started }) => started)]);
    },
    stop,
  };
}

function startMonitor(ledger: Ledger, upstream: Upstream, restoreSoon: () => void): Monitor {
  const { store, config } = ledger;
  const watcher = randomUUID();
  const startedAt = Date.now();
  const recorder = createOutageRecorder(ledger);
  // This is held in memory too, so that a store outage does not count as a gap in monitoring.
  let watchedAt: number | undefined;
  let watchedId: string | undefined;
  let restoredEpoch = 0;
  let isStopped = false;
  let timer: NodeJS.Timeout | undefined;

  const unsubscribe = upstream.client.onCallEnd((problem) => {
    if (recorder.onCallEnd(problem)) restoreIfNeeded().catch(ignoreStoreFailure);
  });

  /** Writes a heartbeat. If no gateway was watching before it, that gap is first recorded as an outage. */
  async function sendHeartbeat(): Promise<void> {
    const now = Date.now();
    const wasWatching = isRecent(watchedAt, now);
    if (wasWatching) watchedAt = now;
    if (await ledger.identityConflict()) return;
    const id = await ledger.id();
    if (!wasWatching) {
      const { lastAt } = await readHeartbeats(store, id);
      if (!isRecent(lastAt, now)) await recordGap(ledger, lastAt, now);
    }
    watchedAt = now;
    watchedId = id;
    await writeHeartbeat(store, id, watcher, true);
  }

  /** Checks whether the upstream is reachable, and stores the result. */
  async function probe(isFirst: boolean): Promise<void> {
    const { client } = upstream;
    const status = await ledger.status().catch(() => INITIAL_STATUS);
    const isDown = isUnreachable(status);
    const isNeeded = isFirst ? await needsProbeAtStart(status) : isDown || (await mayHaveEntries());
    if (!isNeeded) return;
    // Another process has stored an outage. A cached success may be older than that, and must not end it.
    if (isDown && client.health.state === 'up') await sleep(HEALTH_MAX_AGE_MS, undefined, { ref: false });
    // Calls in flight reveal the upstream's state anyway, and a probe queued behind them could time out although the
    // upstream is only busy.
    if (isStopped || (!isFirst && client.load().inFlight > 0)) return;
    await upstream.isReachable();
    if (isStopped || client.health.state === 'unknown') return;
    await recorder.save(client.health.problem);
    if (client.health.state === 'up') await restoreIfNeeded();
  }

  /**
   * A probe at start-up serves only to end an earlier outage, or to start a restore. The gateway is already serving
   * requests by then, so an outage may also have begun a moment ago. That one waits for the next regular probe.
   */
  async function needsProbeAtStart(status: UpstreamStatus): Promise<boolean> {
    return isUnreachable(status) ? status.lastOutage!.from <= startedAt : needsRestore();
  }

  function mayHaveEntries(): Promise<boolean> {
    return ledger.head().then(
      ({ count }) => count > 0,
      () => true,
    );
  }

  async function needsRestore(): Promise<boolean> {
    if (!config.restoreMs) return false;
    const status = await ledger.status();
    if (status.epoch === restoredEpoch) return false;
    return withContents(ledger, ({ entries }) => entries.some((entry) => isUnconfirmed(entry, status)));
  }

  async function restoreIfNeeded(): Promise<void> {
    if (!(await needsRestore()) || isStopped) return;
    restoredEpoch = (await ledger.status()).epoch;
    restoreSoon();
  }

  let heartbeat: Promise<void>;
  function check(isFirst: boolean): void {
    heartbeat = sendHeartbeat().catch(ignoreStoreFailure);
    void heartbeat
      .then(() => probe(isFirst))
      .catch(ignoreStoreFailure)
      .then(() => {
        if (!isStopped) timer = setTimeout(check, config.probeMs, false).unref();
      });
  }
  check(true);

  return {
    started: heartbeat!,
    async stop() {
      isStopped = true;
      clearTimeout(timer);
      unsubscribe();
      await heartbeat;
      if (watchedId) await writeHeartbeat(store, watchedId, watcher, false).catch(ignoreStoreFailure);
    },
  };
}

/** Records a period without monitoring as an outage. */
async function recordGap(ledger: Ledger, lastWatchedAt: number | undefined, now: number): Promise<void> {
  const from = await withContents(ledger, ({ entries }) => findGapStart(entries, lastWatchedAt, now));
  if (from === undefined) return;
  await ledger.update((records) => records.updateStatus((status) => afterGap(status, from, now)));
}

/** The store logs its own failures, and the next check tries again. */
function ignoreStoreFailure(): void {}
