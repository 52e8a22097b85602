import type { Response } from 'express';
import type { ApiRequest } from '../api/endpoint.js';
import type { Config } from '../config/config.js';
import { releaseBuffer, retainBuffer } from '../memory/shared-buffers.js';
import { Problem, problemToJson, retryAfter } from '../problems/problem.js';
import type { Feeds, FeedUpdate } from '../reads/feeds.js';
import type { Read } from '../reads/reads.js';
import { API_HEADERS } from './security-headers.js';

interface Subscription {
  feeds: Feeds;
  read: Read;
  everyMs: number;
  /** When the caller's token expires, which ends the stream. */
  expiresAt: number | undefined;
}

/** The gateway's open server-sent event streams. */
export interface EventStreams {
  /** Turns a response into a stream of a read's value and its changes. Throws `overloaded` if a limit is reached. */
  open(res: Response, request: ApiRequest, subscription: Subscription, config: Config): void;
  endAll(): void;
}

const HEADERS = {
  ...API_HEADERS,
  'Content-Type': 'text/event-stream',
  // These two headers stop compression middleware and nginx from buffering events.
  'Cache-Control': 'no-store, no-transform',
  'X-Accel-Buffering': 'no',
  Connection: 'close',
};
const MAX_TIMER_MS = 2 ** 31 - 1;

/** Creates the registry of open server-sent event streams, which enforces `limits.watchers`. */
export function createEventStreams(): EventStreams {
  const openStreams = new Set<() => void>();
  return {
    open(res, request, { feeds, read, everyMs, expiresAt = Infinity }, { limits, events }) {
      if (request.isAbandoned()) return;
      if (openStreams.size >= limits.watchers) {
        const detail = `${openStreams.size} event streams are open (limits.watchers).`;
        throw new Problem('overloaded', detail, { headers: retryAfter(5000) });
      }
      feeds.assertCapacity(read);
      res.writeHead(200, { ...HEADERS, 'X-Request-Id': request.id });
      res.flushHeaders();

      const send = createEventWriter(res, request, events.slowReaderMs);
      const heartbeat = setInterval(() => {
        if (!res.writableNeedDrain) res.write(': heartbeat\n\n');
      }, events.heartbeatMs);
      const expiry = setTimeout(end, Math.min(Math.max(0, expiresAt - Date.now()), MAX_TIMER_MS));
      const unwatch = feeds.watch(read, everyMs, { send, end });
      function end(): void {
        if (!openStreams.delete(end)) return;
        unwatch();
        clearInterval(heartbeat);
        clearTimeout(expiry);
        // A stalled client would never read the last chunk.
        if (res.writableNeedDrain) res.destroy();
        else res.end();
      }
      openStreams.add(end);
      res.once('close', end);
    },
    endAll() {
      for (const end of openStreams) end();
    },
  };
}

/**
 * Returns a function that writes updates as events. A slow client skips to the latest value, so at most two are held
 * for it. A client that stalls for `slowReaderMs` is disconnected.
 */
function createEventWriter(
  res: Response,
  request: ApiRequest,
  slowReaderMs: number,
): (update: FeedUpdate) => void {
  let waiting: FeedUpdate | undefined;
  let stall: NodeJS.Timeout | undefined;
  // The value that is still in the socket's buffer. It counts towards the memory budget even after the feed replaces
  // it.
  let unread: Buffer | undefined;

  function send(update: FeedUpdate): void {
    if (res.writableNeedDrain) {
      waiting = update;
      return;
    }
    if (update instanceof Problem) {
      res.write(`event: problem\ndata: ${JSON.stringify(problemToJson(update, request))}\n\n`);
    } else {
      // In parts, so that all watchers share the one buffer. JSON text has no line breaks.
      for (const part of ['data: ', update.body, '\n\n']) res.write(part);
    }
    if (!res.writableNeedDrain) return;
    stall = setTimeout(() => res.destroy(), slowReaderMs);
    if (update instanceof Problem) return;
    unread = update.body;
    retainBuffer(unread, undefined, true);
  }

  function endStall(): void {
    clearTimeout(stall);
    if (unread) releaseBuffer(unread);
    unread = undefined;
  }

  res.on('close', endStall);
  res.on('drain', () => {
    endStall();
    const update = waiting;
    waiting = undefined;
    if (update && !res.writableEnded) send(update);
  });
  return send;
}
