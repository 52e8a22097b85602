import { ProblemError, request } from './client.js';
import type { ProblemJson } from './types.js';

/**
 * Subscribes to a GET route's server-sent events, and passes each value to `onValue` until the stream ends. Rejects if
 * the gateway sends a problem. It uses `fetch`, because EventSource cannot send an API key.
 */
export async function watch<Value>(
  url: string,
  signal: AbortSignal,
  onValue: (value: Value) => void,
): Promise<void> {
  // Without `no-store`, Firefox makes a second tab wait for the cache entry that the first tab is still writing.
  const { body } = await request(url, {
    headers: { Accept: 'text/event-stream' },
    cache: 'no-store',
    signal,
  });
  const reader = body!.pipeThrough(new TextDecoderStream()).getReader();
  let pending = '';
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    pending += part.value;
    if (!part.value.includes('\n')) continue;
    const events = pending.split('\n\n');
    pending = events.pop()!;
    for (const event of events) {
      const [, isProblem, data] = /^(event: problem\n)?data: (.*)/s.exec(event) ?? [];
      if (isProblem) throw new ProblemError(JSON.parse(data!) as ProblemJson);
      if (data) onValue(JSON.parse(data) as Value);
    }
  }
}
