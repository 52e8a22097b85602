import type { Response } from 'express';
import type { ApiRequest } from '../api/endpoint.js';
import type { Config } from '../config/config.js';
import { releaseBuffer, retainBuffer } from '../memory/shared-buffers.js';
import { Problem, problemToJson, retryAfter } from '../problems/problem.js';
import type { Feeds, Update } from '../reads/feeds.js';
import type { Read } from '../reads/reads.js';
import { API_HEADERS } from './security-headers.js';

interface Subscription {
  feeds: Feeds;
  read: Read;
  everyMs: number;
  /** When the caller's token lapses. */
  expiresAt: number | undefined;
}

export interface EventStreams {
  open(res: Response, request: ApiRequest, subscription: Subscription, config: Config): void;
  endAll(): void;
}

const HEADERS = {
  ...API_HEADERS,
  'Content-Type': 'text/event-stream',
  // These two keep a host's compression, and nginx, from holding events back.
  'Cache-Control': 'no-store, no-transform',
  'X-Accel-Buffering': 'no',
  Connection: 'close',
};
const MAX_TIMER_MS = 2 ** 31 - 1;

export function createEventStreams(): EventStreams {
  const enders = new Set<() => void>();
  return {
    open(res, request, { feeds, read, everyMs, expiresAt = Infinity }, { limits, events }) {
      if (request.isAbandoned()) return;
      if (enders.size >= limits.watchers) {
        const detail = `${enders.size} event streams are open (limits.watchers).`;
        throw new Problem('overloaded', detail, { headers: retryAfter(5000) });
      }
      feeds.assertRoom(read);
      res.writeHead(200, { ...HEADERS, 'X-Request-Id': request.id });
      res.flushHeaders();

      const send = createEventWriter(res, request, events.slowReaderMs);
      const heartbeat = setInterval(
        () => res.writableNeedDrain || res.write(': heartbeat\n\n'),
        events.heartbeatMs,
      );
      const expiry = setTimeout(end, Math.min(Math.max(0, expiresAt - Date.now()), MAX_TIMER_MS));
      const unwatch = feeds.watch(read, everyMs, { send, end });
      function end(): void {
        if (!enders.delete(end)) return;
        unwatch();
        clearInterval(heartbeat);
        clearTimeout(expiry);
        // A reader that has stalled would never take the last chunk.
        if (res.writableNeedDrain) res.destroy();
        else res.end();
      }
      enders.add(end);
      res.once('close', end);
    },
    endAll() {
      for (const end of enders) end();
    },
  };
}

/** A slow reader skips to the latest value, so it never holds more than two. One that stalls is dropped. */
function createEventWriter(
  res: Response,
  request: ApiRequest,
  slowReaderMs: number,
): (update: Update) => void {
  let waiting: Update | undefined;
  let stall: NodeJS.Timeout | undefined;
  // The feed may move on to a new value, while this reader still keeps the old one in memory.
  let unread: Buffer | undefined;

  function send(update: Update): void {
    if (res.writableNeedDrain) return void (waiting = update);
    if (update instanceof Problem) {
      res.write(`event: problem\ndata: ${JSON.stringify(problemToJson(update, request))}\n\n`);
    } else {
      // In parts, so that all watchers share the one buffer. JSON text has no line breaks.
      for (const part of ['data: ', update.body, '\n\n']) res.write(part);
    }
    if (!res.writableNeedDrain) return;
    stall = setTimeout(() => res.destroy(), slowReaderMs);
    if (!(update instanceof Problem)) retainBuffer((unread = update.body), undefined, true);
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
