import type { Socket } from 'node:net';
import { type Problem, shuttingDownProblem } from '../../problems/problem.js';
import { msUntil } from '../../support/time.js';
import type { Call } from '../call.js';
import {
  brokenExchangeProblem,
  clientLeftProblem,
  abortedAtShutdownProblem,
  timeoutProblem,
  tooLargeProblem,
} from './problems/connection.js';
import { ReplyBody } from './reply/body.js';
import type { ReplyHeaders } from './reply/head.js';
import { noMemoryProblem, ReplyMemory, UNRESERVED_REPLY_BYTES } from './reply/memory.js';

/** A complete HTTP or SCGI reply, before its body is decoded as XML-RPC. */
export interface HttpReply {
  status: number;
  headers: ReplyHeaders;
  body: Buffer;
  /** The memory reservation of a long body. The code that receives the reply must close it. */
  memory?: ReplyMemory | undefined;
}

/**
 * One request and its reply, in HTTP or SCGI. The connection reports its progress to the exchange, which enforces the
 * deadline and the size limit, and tracks whether the request was written. `reply` settles once, and anything that the
 * connection reports after that is ignored.
 */
export class Exchange {
  readonly reply: Promise<HttpReply>;
  wasWritten = false;
  private readonly body: ReplyBody;
  private isOver = false;
  private socket: Socket | undefined;
  private memory: ReplyMemory | undefined;
  private hasWaitedForMemory = false;
  private status = 0;
  private headers: ReplyHeaders | undefined;
  private readonly timer: NodeJS.Timeout;
  private resolve!: (reply: HttpReply) => void;
  private reject!: (problem: Problem) => void;

  constructor(private readonly call: Call) {
    this.body = new ReplyBody(call.settings.limits.replyBytes);
    this.reply = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    this.timer = setTimeout(() => this.timeOut(), msUntil(call.deadline));
  }

  /**
   * Must be called just before the request is written. Returns false, and fails the exchange, if the call has been
   * abandoned or has timed out. Otherwise it marks the request as written.
   */
  beginWrite(socket: Socket): boolean {
    this.socket = socket;
    if (this.call.options.isAbandoned?.()) this.fail(clientLeftProblem());
    else if (msUntil(this.call.deadline) <= 0) this.timeOut();
    this.wasWritten = !this.isOver;
    return this.wasWritten;
  }

  /** Receives the status and the headers. `length` is the length of the body, if the reply announces it. */
  receiveHead(status: number, headers: ReplyHeaders, length: number | undefined): void {
    this.status = status;
    this.headers = headers;
    if (this.enforceSizeLimit(length ?? 0)) this.body.expected = length ?? 0;
  }

  receiveBody(chunk: Buffer): void {
    if (this.isOver || !this.enforceSizeLimit(this.body.size + chunk.length)) return;
    this.body.append(chunk);
    if (this.body.size > (this.memory?.bytes || UNRESERVED_REPLY_BYTES)) this.reserveMemory(this.socket!);
  }

  /** Ends the exchange with the reply that has been received. */
  finish(): void {
    const { status, headers, memory } = this;
    // Digest authentication discards a 401 without reading it, so nothing else would release its memory.
    if (status === 401) memory?.close();
    else memory?.release(memory.bytes - this.body.size);
    if (this.end()) this.resolve({ status, headers: headers!, body: this.body.bytes(), memory });
    this.body.clear();
  }

  /** Ends the exchange with a problem, unless a 401 has been received, which then counts as the reply. */
  fail(problem: Problem): void {
    if (!this.end()) return;
    this.memory?.close();
    // The status is enough to show a refused login, and servers often disconnect in the middle of the error page.
    if (this.status === 401) this.resolve({ status: 401, headers: this.headers!, body: Buffer.alloc(0) });
    else this.reject(problem);
  }

  /** Handles a connection that ended before the reply was complete according to its headers. */
  handleDisconnect(error: Error): void {
    if (this.isOver) return;
    // If the root element has been closed, the reply is complete and its Content-Length was merely too high.
    const tail = this.headers?.['transfer-encoding']
      ? ''
      : this.body.bytes().subarray(-256).toString('latin1');
    if (/<\/methodResponse\s*>\s*$/.test(tail)) this.finish();
    else this.fail(brokenExchangeProblem(this.call.settings, error, this.wasWritten));
  }

  /** Fails the exchange because the gateway is shutting down. */
  abort(): void {
    this.fail(this.wasWritten ? abortedAtShutdownProblem(this.call.settings.name) : shuttingDownProblem());
  }

  /** Reserves memory for the rest of the reply. Until that is granted, the socket is paused so that no more arrives. */
  private reserveMemory(socket: Socket): void {
    if (socket.isPaused()) return;
    this.memory ??= new ReplyMemory(this.call);
    const { memory } = this;
    const { expected, size } = this.body;
    const wait = memory.reserveBody(expected || memory.reservationSizeFor(size), expected > 0);
    if (!wait) return;
    this.hasWaitedForMemory = true;
    socket.pause();
    wait.then(
      () => {
        if (!this.isOver) socket.resume();
      },
      (problem: Problem) => this.fail(problem),
    );
  }

  private timeOut(): void {
    if (this.hasWaitedForMemory) this.fail(noMemoryProblem(this.call.settings.name));
    else this.fail(timeoutProblem(this.wasWritten ? 'sent' : 'connecting', this.call));
  }

  /** Whether a body of this size is within the limit. If it is not, the exchange fails. */
  private enforceSizeLimit(bytes: number): boolean {
    const { name, limits } = this.call.settings;
    if (bytes > limits.replyBytes) this.fail(tooLargeProblem(name, limits.replyBytes));
    return bytes <= limits.replyBytes;
  }

  /** Marks the exchange as over. Returns false if it already was. */
  private end(): boolean {
    if (this.isOver) return false;
    clearTimeout(this.timer);
    if (this.hasWaitedForMemory) {
      this.memory!.cancelWaits();
      this.socket!.resume();
    }
    this.isOver = true;
    return true;
  }
}

/** A connection to an upstream, in HTTP or SCGI. It carries one exchange at a time. */
export interface UpstreamConnection {
  /** Sends a request, and reports its reply to `exchange`. In `headers`, names and values alternate. */
  send(headers: string[], body: Buffer, exchange: Exchange): void;
  /** Detaches the finished exchange. Returns true if the connection can safely be reused for another call. */
  release(): boolean;
  /** Fails the current exchange because the gateway is shutting down. */
  abort(): void;
  destroy(): void;
}
