import { overloadedProblem } from '../memory/budget.js';
import { releaseBuffer, retainBuffer } from '../memory/shared-buffers.js';
import { Problem, retryAfter, toProblem } from '../problems/problem.js';
import type { Read, Reads, Snapshot } from './reads.js';

/** What a poll produced: the current value, or the problem that prevented reading it. */
export type FeedUpdate = Snapshot | Problem;

/** The owner in the memory budget of the values of all event streams. Together they get one client's share. */
const WATCHERS = 'watchers';

interface Watcher {
  send(update: FeedUpdate): void;
  end(): void;
}

/** Polls the reads that event streams are watching. Each distinct read is polled once, however many watch it. */
export interface Feeds {
  /** Throws `overloaded` if watching this read would exceed `limits.watchedReads`. */
  assertCapacity(read: Read): void;
  /** Sends the watcher the current value, and then each change. Returns a function that unsubscribes it. */
  watch(read: Read, everyMs: number, watcher: Watcher): () => void;
  /** Polls every watched read without waiting for its timer, as is needed after a write. */
  pollNow(): void;
  endAll(): void;
  countWatchers(): number;
}

interface Feed {
  read: Read;
  everyMs: number;
  watchers: Set<Watcher>;
  latest?: FeedUpdate | undefined;
  /** Unset while a poll is running. */
  timer?: NodeJS.Timeout;
  /** A write finished during the running poll, so that poll's result may be out of date. */
  isStale: boolean;
}

/** Creates the polling for one upstream. `maxFeeds` returns how many distinct reads may be watched. */
export function createFeeds(reads: Reads, maxFeeds: () => number): Feeds {
  const feeds = new Map<string, Feed>();

  async function poll(feed: Feed): Promise<void> {
    clearTimeout(feed.timer);
    feed.timer = undefined;
    const isUnwatched = (): boolean => feed.watchers.size === 0;
    do {
      feed.isStale = false;
      let update = await reads.get(feed.read, isUnwatched).catch(toProblem);
      if (isUnwatched()) return;
      const known = feed.latest && identify(feed.latest);
      if (known === identify(update)) continue;
      forgetLatest(feed);
      if (!(update instanceof Problem) && !retainBuffer(update.body, WATCHERS)) update = overloadedProblem();
      feed.latest = update;
      if (known === identify(update)) continue;
      for (const watcher of feed.watchers) watcher.send(update);
    } while (feed.isStale);
    if (!isUnwatched()) feed.timer = setTimeout(() => void poll(feed), feed.everyMs);
  }

  return {
    assertCapacity({ key }) {
      if (feeds.has(key) || feeds.size < maxFeeds()) return;
      const detail = `${feeds.size} different reads of this upstream are being watched (limits.watchedReads).`;
      throw new Problem('overloaded', detail, { headers: retryAfter(5000) });
    },
    watch(read, everyMs, watcher) {
      const running = feeds.get(read.key);
      const feed = running ?? { read, everyMs, watchers: new Set(), isStale: false };
      feeds.set(read.key, feed);
      feed.watchers.add(watcher);
      if (!running) void poll(feed);
      else if (running.latest) watcher.send(running.latest);
      return () => {
        if (!feed.watchers.delete(watcher) || feed.watchers.size > 0) return;
        clearTimeout(feed.timer);
        forgetLatest(feed);
        feeds.delete(read.key);
      };
    },
    pollNow() {
      for (const feed of feeds.values()) {
        if (feed.timer) void poll(feed);
        else feed.isStale = true;
      }
    },
    endAll() {
      for (const feed of feeds.values()) for (const watcher of feed.watchers) watcher.end();
    },
    countWatchers: () => [...feeds.values()].reduce((sum, feed) => sum + feed.watchers.size, 0),
  };
}

function forgetLatest(feed: Feed): void {
  if (feed.latest && !(feed.latest instanceof Problem)) releaseBuffer(feed.latest.body);
  feed.latest = undefined;
}

/** Returns a string that is equal for updates which need not be sent twice. */
function identify(update: FeedUpdate): string {
  return update instanceof Problem ? `${update.code} ${update.extras.fault?.string}` : update.etag;
}
