import { overloadedProblem } from '../memory/budget.js';
import { releaseBuffer, retainBuffer } from '../memory/shared-buffers.js';
import { Problem, retryAfter, toProblem } from '../problems/problem.js';
import type { Read, Reads, Snapshot } from './reads.js';

export type Update = Snapshot | Problem;

/** The values of all event streams have one client's share of the memory budget between them. */
const WATCHERS = 'watchers';

interface Watcher {
  send(update: Update): void;
  end(): void;
}

/** One poll for each distinct read, however many watch it. */
export interface Feeds {
  /** Throws if this read would be one too many to poll. */
  assertRoom(read: Read): void;
  /** Sends the value, then each change. Gives the function that stops it. */
  watch(read: Read, everyMs: number, watcher: Watcher): () => void;
  pollNow(): void;
  endAll(): void;
  countWatchers(): number;
}

interface Feed {
  read: Read;
  everyMs: number;
  watchers: Set<Watcher>;
  latest?: Update | undefined;
  /** Unset while a poll is running. */
  timer?: NodeJS.Timeout;
  /** A write ended during the running poll, whose answer may be from before it. */
  isOvertaken: boolean;
}

export function createFeeds(reads: Reads, maxFeeds: () => number): Feeds {
  const feeds = new Map<string, Feed>();

  async function poll(feed: Feed): Promise<void> {
    clearTimeout(feed.timer);
    feed.timer = undefined;
    const isUnwatched = (): boolean => feed.watchers.size === 0;
    do {
      feed.isOvertaken = false;
      let update = await reads.get(feed.read, isUnwatched).catch(toProblem);
      if (isUnwatched()) return;
      const known = feed.latest && identify(feed.latest);
      if (known === identify(update)) continue;
      forgetLatest(feed);
      if (!(update instanceof Problem) && !retainBuffer(update.body, WATCHERS)) update = overloadedProblem();
      feed.latest = update;
      if (known === identify(update)) continue;
      for (const watcher of feed.watchers) watcher.send(update);
    } while (feed.isOvertaken);
    if (!isUnwatched()) feed.timer = setTimeout(() => void poll(feed), feed.everyMs);
  }

  return {
    assertRoom({ key }) {
      if (feeds.has(key) || feeds.size < maxFeeds()) return;
      const detail = `${feeds.size} different reads of this upstream are being watched (limits.watchedReads).`;
      throw new Problem('overloaded', detail, { headers: retryAfter(5000) });
    },
    watch(read, everyMs, watcher) {
      const running = feeds.get(read.key);
      const feed = running ?? { read, everyMs, watchers: new Set(), isOvertaken: false };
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
        else feed.isOvertaken = true;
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

function identify(update: Update): string {
  return update instanceof Problem ? `${update.code} ${update.extras.fault?.string}` : update.etag;
}
