import type { ServerResponse } from 'node:http';

// A long body is written in slices, since only a finished write shows that the client is still reading.
const SLICE_BYTES = 256 * 1024;

/**
 * Writes the body and ends the response. If some of it is still buffered, it returns a promise that resolves when the
 * client has read it all, or has been disconnected for reading nothing during `slowReaderMs`.
 */
export function writeBody(
  res: ServerResponse,
  body: string | Buffer | undefined,
  slowReaderMs: number,
): Promise<void> | undefined {
  const isSliced = typeof body === 'object' && body.length > SLICE_BYTES && res.req.method !== 'HEAD';
  if (!isSliced) res.end(body);
  if (res.req.socket.destroyed || (!isSliced && res.writableLength === 0)) return undefined;
  return new Promise((resolve) => {
    const deadline = setTimeout(() => res.destroy(), slowReaderMs).unref();
    res.once('close', () => {
      clearTimeout(deadline);
      resolve();
    });
    if (isSliced) writeSlices(res, body, () => deadline.refresh());
  });
}

function writeSlices(res: ServerResponse, body: Buffer, onProgress: () => void): void {
  let sent = 0;
  function writeMore(): void {
    onProgress();
    // `writableEnded` cannot end this loop, because a host's middleware may defer `end`, as a session store does.
    while (sent < body.length) {
      const slice = body.subarray(sent, sent + SLICE_BYTES);
      sent += SLICE_BYTES;
      if (sent >= body.length) res.end(slice);
      else if (!res.write(slice)) return;
    }
  }
  res.on('drain', writeMore);
  writeMore();
}
