import type { Client, Dispatcher } from 'undici';
import { Problem } from '../problems/problem.js';
import { msUntil } from '../support/time.js';
import {
  brokenExchangeProblem,
  clientLeftProblem,
  timeoutProblem,
  tooLargeProblem,
} from './connection-problems.js';
import type { ConnectionSettings } from './settings.js';

export interface HttpReply {
  status: number;
  contentType?: string | undefined;
  contentEncoding?: string | undefined;
  body: Buffer;
}

export interface ExchangeLimits {
  /** On the clock of `performance.now()`. */
  deadline: number;
  maxBytes: number;
  isAbandoned?: (() => boolean) | undefined;
}

/** One request and its whole reply. It knows whether any byte was written, which decides the `outcome`. */
export function exchange(
  settings: ConnectionSettings,
  client: Client,
  request: Dispatcher.DispatchOptions,
  { deadline, maxBytes, isAbandoned }: ExchangeLimits,
): Promise<HttpReply> {
  const { name } = settings;
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    let wasSent = false;
    let status = 0;
    let headers: Record<string, string | string[] | undefined> = {};

    const timer = setTimeout(
      () => reject(timeoutProblem(name, wasSent ? 'sent' : 'connecting')),
      msUntil(deadline),
    );

    client.dispatch(request, {
      // undici calls this on a ready connection, just before it writes.
      onRequestStart(controller) {
        if (isAbandoned?.()) controller.abort(clientLeftProblem());
        else wasSent = true;
      },
      onResponseStart(controller, replyStatus, replyHeaders) {
        status = replyStatus;
        headers = replyHeaders;
        if (Number(headers['content-length']) > maxBytes) controller.abort(tooLargeProblem(name, maxBytes));
      },
      onResponseData(controller, chunk) {
        size += chunk.length;
        if (size > maxBytes) controller.abort(tooLargeProblem(name, maxBytes));
        else chunks.push(chunk);
      },
      onResponseEnd() {
        clearTimeout(timer);
        resolve({
          status,
          contentType: headers['content-type']?.toString(),
          contentEncoding: headers['content-encoding']?.toString(),
          body: chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks, size),
        });
      },
      onResponseError(_controller, error) {
        clearTimeout(timer);
        // A refused login is plain from the status, and servers often hang up in the middle of its page.
        if (status === 401) return resolve({ status, body: Buffer.alloc(0) });
        reject(error instanceof Problem ? error : brokenExchangeProblem(settings, error, wasSent));
      },
    });
  });
}
