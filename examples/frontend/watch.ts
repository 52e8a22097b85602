import type { components } from './api';

export type Problem = components['schemas']['Problem'];

export interface Watcher<Value> {
  onValue(value: Value): void;
  onProblem(detail: string): void;
}

const RECONNECT_MS = 2000;

/** Follows a GET route until `signal` aborts. It uses `fetch`, because EventSource cannot send a key. */
export async function watch<Value>(
  url: string,
  headers: Record<string, string>,
  signal: AbortSignal,
  watcher: Watcher<Value>,
): Promise<void> {
  while (!signal.aborted) {
    try {
      const response = await fetch(url, { headers: { ...headers, Accept: 'text/event-stream' }, signal });
      if (response.ok) await readEvents(response.body!, watcher);
      else watcher.onProblem(((await response.json()) as Problem).detail);
      // Asking again will not cure a wrong key or path.
      if (response.status >= 400 && response.status < 500 && response.status !== 429) return;
    } catch {
      if (!signal.aborted)
        watcher.onProblem('The gateway is away, or does not list this page in cors.origins.');
    }
    await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
  }
}

async function readEvents<Value>(
  body: NonNullable<Response['body']>,
  watcher: Watcher<Value>,
): Promise<void> {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = '';
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const events = (pending + part.value).split('\n\n');
    pending = events.pop()!;
    for (const event of events) {
      const [, isProblem, data] = /^(event: problem\n)?data: (.*)/s.exec(event) ?? [];
      if (isProblem) watcher.onProblem((JSON.parse(data) as Problem).detail);
      else if (data) watcher.onValue(JSON.parse(data) as Value);
    }
  }
}
