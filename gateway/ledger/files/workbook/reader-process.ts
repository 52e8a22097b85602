import { Worker } from 'node:worker_threads';
import type { FinalMessage, ReadRequest, UsageMessage } from './messages.js';

// The entry point of the process that reads one workbook. The library runs without yielding, so it gets a worker
// thread, and this thread stays free to watch the process's memory and its link to the gateway.

const MEMORY_CHECK_MS = 5;

// If the gateway dies, even by SIGKILL, the channel closes. `process.exit` would wait for the worker to stop.
process.once('disconnect', () => process.kill(process.pid, 'SIGKILL'));

process.once('message', (request: ReadRequest) => {
  const worker = new Worker(new URL('reader-worker.js', import.meta.url), {
    workerData: request,
    // These make V8 collect garbage early. They do not cover buffers, so the check below is the real limit.
    resourceLimits: { maxOldGenerationSizeMb: request.memoryBytes / 2 ** 21, maxYoungGenerationSizeMb: 6 },
  });
  let peakBytes = 0;
  const memoryCheck = setInterval(() => {
    const residentBytes = process.memoryUsage.rss();
    // The gateway may be too busy to react in time, so the limit is enforced here.
    if (residentBytes > request.memoryBytes) finish({ kind: 'out-of-memory' });
    else if (residentBytes > peakBytes)
      process.send!({ kind: 'usage', residentBytes } satisfies UsageMessage);
    peakBytes = Math.max(peakBytes, residentBytes);
  }, MEMORY_CHECK_MS);

  /** The gateway kills this process when it gets the message. */
  function finish(message: FinalMessage): void {
    clearInterval(memoryCheck);
    void worker.terminate();
    process.send!(message);
  }

  worker.once('message', (serialized: Uint8Array) => finish({ kind: 'result', serialized }));
  worker.once('error', (error: NodeJS.ErrnoException) =>
    finish(error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? { kind: 'out-of-memory' } : { kind: 'bug', error }),
  );
});
