import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { chooseMender, type Mender } from './reply/mender.js';

/** Stands between a socket and undici. Requests go out as they are, and replies come in mended. */
export class StrictSocket extends Duplex {
  /** Why no more comes in. It is kept here, as an error on the stream would overtake the bytes before it. */
  failure: unknown;
  private mender: Mender | undefined;
  private isAwaitingReply = false;
  private hasEnded = false;

  constructor(readonly socket: Socket) {
    super({ decodeStrings: false });
    socket.on('data', (bytes: Buffer) => this.receive(bytes));
    socket.on('end', () => this.endInput()).on('error', (error) => this.endInput(error));
  }

  expectReply(): void {
    this.mender = undefined;
    this.isAwaitingReply = true;
  }

  /** Whether the last reply ended beyond doubt where it said, so that another call may follow. */
  isReusable(): boolean {
    return !this.hasEnded && this.mender?.isReusable() === true;
  }

  // So that an idle connection does not keep the process alive.
  ref(): void {
    this.socket.ref();
  }

  unref(): void {
    this.socket.unref();
  }

  override _read(): void {
    // The reader never pauses, and the reply's size is bounded.
  }

  override _writev(chunks: { chunk: Buffer | string; encoding: BufferEncoding }[], done: () => void): void {
    this.socket.cork();
    for (const { chunk, encoding } of chunks) this.socket.write(chunk, encoding);
    this.socket.uncork();
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.hasEnded = true;
    this.socket.destroy();
    done(error);
  }

  private receive(bytes: Buffer): void {
    // Bytes that nobody asked for would be taken for the next reply.
    if (!this.isAwaitingReply || this.hasEnded) return this.endInput();
    try {
      this.mender ??= chooseMender(bytes, (strict) => this.push(strict));
      this.isAwaitingReply = !this.mender.take(bytes);
    } catch (error) {
      this.isAwaitingReply = false;
      this.endInput(error);
    }
  }

  private endInput(failure?: unknown): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.failure = failure;
    if (this.isAwaitingReply) this.mender?.end();
    this.push(null);
  }
}
