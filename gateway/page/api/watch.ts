import { Refusal, request } from './client.js';
import type { Problem } from './types.js';

/** Follows a GET route until its stream ends. It uses `fetch`, because EventSource cannot send a key. */
export async function watch<Value>(
  url: string,
  signal: AbortSignal,
  onValue: (value: Value) => void,
): Promise<void> {
  // Otherwise Firefox makes a second tab wait for the cache entry that the first tab's stream is still writing.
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
      if (isProblem) throw new Refusal(JSON.parse(data!) as Problem);
      if (data) onValue(JSON.parse(data) as Value);
    }
  }
}
