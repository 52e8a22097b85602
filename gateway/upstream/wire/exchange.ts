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
import { joinLine, leaveLine, LONG_REPLY_BYTES } from './reply/turns.js';
import { ReplyBody } from './reply/body.js';
import type { ReplyHeaders } from './reply/head.js';

export interface HttpReply {
  status: number;
  headers: ReplyHeaders;
  body: Buffer;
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
    if (this.body.size > LONG_REPLY_BYTES) joinLine(this.socket!);
  }

  finish(): void {
    if (this.end()) this.resolve({ status: this.status, headers: this.headers!, body: this.body.bytes() });
    this.body.clear();
  }

  fail(problem: Problem): void {
    if (!this.end()) return;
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

  private timeOut(): void {
    const stage = !this.wasWritten ? 'connecting' : this.socket!.isPaused() ? 'in-line' : 'sent';
    this.fail(timeoutProblem(stage, this.call));
  }

  private fits(bytes: number): boolean {
    const { name, limits } = this.call.settings;
    if (bytes > limits.replyBytes) this.fail(tooLargeProblem(name, limits.replyBytes));
    return bytes <= limits.replyBytes;
  }

  private end(): boolean {
    if (this.isOver) return false;
    clearTimeout(this.timer);
    if (this.socket) leaveLine(this.socket);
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
