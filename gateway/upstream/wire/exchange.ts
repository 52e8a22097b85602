import type { Socket } from 'node:net';
import { type Problem, shuttingDownProblem } from '../../problems/problem.js';
import { msUntil } from '../../support/time.js';
import type { Call } from '../call.js';
import {
  brokenExchangeProblem,
  clientLeftProblem,
  cutOffProblem,
  timeoutProblem,
  tooLargeProblem,
} from './problems/connection.js';
import { ReplyBody } from './reply/body.js';
import type { ReplyHeaders } from './reply/head.js';
import { noMemoryProblem, ReplyMemory, UNRESERVED_REPLY_BYTES } from './reply/memory.js';

export interface HttpReply {
  status: number;
  headers: ReplyHeaders;
  body: Buffer;
  /** What a long body holds of the memory budget. Whoever takes the reply must close it. */
  memory?: ReplyMemory | undefined;
}

/**
 * One request and its whole reply, in HTTP or SCGI. It holds the deadline and the size limit, and knows
 * whether any byte was written. The first ending counts, and what a connection reports after it is ignored.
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

  /** To be asked on a ready connection, just before the write. A call that nobody waits for stays unsent. */
  mayWrite(socket: Socket): boolean {
    this.socket = socket;
    if (this.call.options.isAbandoned?.()) this.fail(clientLeftProblem());
    else if (msUntil(this.call.deadline) <= 0) this.timeOut();
    return (this.wasWritten = !this.isOver);
  }

  takeHead(status: number, headers: ReplyHeaders, length: number | undefined): void {
    this.status = status;
    this.headers = headers;
    if (this.fits(length ?? 0)) this.body.expected = length ?? 0;
  }

  takeBody(chunk: Buffer): void {
    if (this.isOver || !this.fits(this.body.size + chunk.length)) return;
    this.body.append(chunk);
    if (this.body.size > (this.memory?.bytes || UNRESERVED_REPLY_BYTES)) this.reserveMemory(this.socket!);
  }

  finish(): void {
    const { status, headers, memory } = this;
    // A Digest login drops the page of a 401 unread.
    if (status === 401) memory?.close();
    else memory?.release(memory.bytes - this.body.size);
    if (this.end()) this.resolve({ status, headers: headers!, body: this.body.bytes(), memory });
    this.body.clear();
  }

  fail(problem: Problem): void {
    if (!this.end()) return;
    this.memory?.close();
    // A refused login is plain from the status, and servers often hang up in the middle of its page.
    if (this.status === 401) this.resolve({ status: 401, headers: this.headers!, body: Buffer.alloc(0) });
    else this.reject(problem);
  }

  /** The connection has ended, short of what the reply's head promised. */
  breakOff(error: Error): void {
    if (this.isOver) return;
    // A Content-Length that is too high leaves no doubt once the document has been closed.
    const tail = this.headers?.['transfer-encoding']
      ? ''
      : this.body.bytes().subarray(-256).toString('latin1');
    if (/<\/methodResponse\s*>\s*$/.test(tail)) this.finish();
    else this.fail(brokenExchangeProblem(this.call.settings, error, this.wasWritten));
  }

  cutOff(): void {
    this.fail(this.wasWritten ? cutOffProblem(this.call.settings.name) : shuttingDownProblem());
  }

  /** While there is no memory for the rest of the reply, the socket is paused and that rest stays with the server. */
  private reserveMemory(socket: Socket): void {
    if (socket.isPaused()) return;
    const memory = (this.memory ??= new ReplyMemory(this.call));
    const { expected, size } = this.body;
    const wait = memory.reserveBody(expected || memory.stepFor(size), expected > 0);
    if (!wait) return;
    this.hasWaitedForMemory = true;
    socket.pause();
    wait.then(
      () => this.isOver || socket.resume(),
      (problem: Problem) => this.fail(problem),
    );
  }

  private timeOut(): void {
    if (this.hasWaitedForMemory) this.fail(noMemoryProblem(this.call.settings.name));
    else this.fail(timeoutProblem(this.wasWritten ? 'sent' : 'connecting', this.call));
  }

  private fits(bytes: number): boolean {
    const { name, limits } = this.call.settings;
    if (bytes > limits.replyBytes) this.fail(tooLargeProblem(name, limits.replyBytes));
    return bytes <= limits.replyBytes;
  }

  private end(): boolean {
    if (this.isOver) return false;
    clearTimeout(this.timer);
    if (this.hasWaitedForMemory) {
      this.memory!.cancelWaits();
      this.socket!.resume();
    }
    return (this.isOver = true);
  }
}

/** Carries one exchange at a time. */
export interface Connection {
  /** `headers` holds names and values in turn. */
  send(headers: string[], body: Buffer, exchange: Exchange): void;
  /** Lets go of its exchange. Says whether the reply ended beyond doubt where it said, so that a call may follow. */
  release(): boolean;
  /** Ends its exchange, at shutdown. */
  cutOff(): void;
  destroy(): void;
}
