import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { createReplyRepairer, type ReplyRepairer } from './reply/repairer.js';

/** A stream between a socket and undici. It passes requests on unchanged, and repairs replies into strict HTTP/1.1. */
export class StrictSocket extends Duplex {
  /**
   * The error that ended the input. It is stored and not emitted, because a stream error would overtake buffered bytes.
   */
  failure: unknown;
  private repairer: ReplyRepairer | undefined;
  private isAwaitingReply = false;
  private hasEnded = false;

  constructor(readonly socket: Socket) {
    super({ decodeStrings: false });
    socket.on('data', (bytes: Buffer) => this.receive(bytes));
    socket.on('end', () => this.endInput()).on('error', (error) => this.endInput(error));
  }

  /** Prepares for the reply to the request that is about to be written. */
  expectReply(): void {
    this.repairer = undefined;
    this.isAwaitingReply = true;
  }

  /** Whether the last reply ended exactly where its framing said, so that the socket can carry another call. */
  isReusable(): boolean {
    return !this.hasEnded && this.repairer?.isReusable() === true;
  }

  // undici calls `ref` and `unref`, so that an idle connection does not keep the process alive.
  ref(): void {
    this.socket.ref();
  }

  unref(): void {
    this.socket.unref();
  }

  override _read(): void {
    // No backpressure is needed here: undici is never paused, and the size of a reply is limited.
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
      this.repairer ??= createReplyRepairer(bytes, (strict) => this.push(strict));
      this.isAwaitingReply = !this.repairer.receive(bytes);
    } catch (error) {
      this.isAwaitingReply = false;
      this.endInput(error);
    }
  }

  private endInput(failure?: unknown): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.failure = failure;
    if (this.isAwaitingReply) this.repairer?.end();
    this.push(null);
  }
}
