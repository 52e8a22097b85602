import { fstatSync, writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { DestinationStream } from 'pino';

/** Standard output, with a bounded backlog for when the disk is full or the reader has stopped. */
export interface Stdout {
  ordinary: DestinationStream;
  /** The stream for audit lines, which may fill more of the backlog before they are dropped. */
  vital: DestinationStream;
  /**
   * Waits briefly for the backlog to be written. If some remains, it reports the number of lost lines on standard
   * error.
   */
  close(droppedSoFar: () => number): Promise<void>;
}

interface Listeners {
  onDrop: (isVital: boolean) => void;
  onCaughtUp: () => void;
}

const ORDINARY_BYTES = 2 ** 20;
const VITAL_BYTES = 8 * 2 ** 20;
const BATCH_BYTES = 2 ** 16;
// A write of up to this size to a pipe is atomic, so another writer's output cannot land in the middle of a line.
const PIPE_BYTES = 4096;
const RETRY_MS = 50;
const CLOSE_MS = 1000;

/**
 * Creates log streams that write directly to standard output's file descriptor. They bypass `process.stdout`, where a
 * failed write would be an error for the whole process, including a host application.
 */
export function createStdout({ onDrop, onCaughtUp }: Listeners): Stdout {
  // Node makes a pipe non-blocking when `process.stdout` is first used. In a worker it has no `fd`.
  const fd = process.stdout.fd ?? 1;
  const isFile = fstatSync(fd).isFile();
  const backlog: Buffer[] = [];
  let backlogBytes = 0;
  let batch = '';
  let retry: NodeJS.Timeout | undefined;

  /** Adds a line to the batch, which is written once per event-loop tick. pino would make one write for each line. */
  function take(line: string, isVital: boolean): void {
    if (backlogBytes >= (isVital ? VITAL_BYTES : ORDINARY_BYTES)) return onDrop(isVital);
    if (!batch) setImmediate(flush);
    batch += line;
    if (batch.length >= BATCH_BYTES) flush();
  }

  function flush(): void {
    if (batch) {
      const bytes = Buffer.from(batch);
      backlog.push(bytes);
      backlogBytes += bytes.length;
      batch = '';
    }
    while (backlog[0]) {
      const written = writeSome(backlog[0]);
      if (written === 0) return retryLater();
      backlogBytes -= written;
      if (written === backlog[0].length) backlog.shift();
      else backlog[0] = backlog[0].subarray(written);
    }
    onCaughtUp();
  }

  function writeSome(bytes: Buffer): number {
    if (isFile) return tryWrite(fd, bytes);
    // A host may be in the middle of a line of its own.
    if (process.stdout.writableLength > 0) return 0;
    return tryWrite(fd, bytes.subarray(0, bytes.lastIndexOf('\n', PIPE_BYTES - 1) + 1 || bytes.length));
  }

  function retryLater(): void {
    retry = retry?.refresh() ?? setTimeout(flush, RETRY_MS).unref();
  }

  return {
    ordinary: { write: (line) => take(line, false) },
    vital: { write: (line) => take(line, true) },
    async close(droppedSoFar) {
      const deadline = performance.now() + CLOSE_MS;
      flush();
      while ((batch || backlogBytes > 0) && performance.now() < deadline) await sleep(1).then(flush);
      clearTimeout(retry);
      if (backlogBytes === 0) return;
      const waiting = Buffer.concat(backlog.splice(0)).toString().split('\n').length - 1;
      backlogBytes = 0;
      const note = `nmm-gateway: ${waiting + droppedSoFar()} log lines are lost, as standard output did not take them.\n`;
      tryWrite(process.stderr.fd ?? 2, Buffer.from(note));
    },
  };
}

/** Returns the number of bytes written. A full pipe, a full disk and a closed reader all count as 0, to be retried. */
function tryWrite(fd: number, bytes: Buffer): number {
  try {
    return writeSync(fd, bytes);
  } catch {
    return 0;
  }
}
