import type { ChildProcess } from 'node:child_process';
import { Problem } from '../../problems/problem.js';
import { waitAtMost } from '../../support/time.js';
import { type StoreCall, type OpenMode, PID_IS_TAKEN, type StoreReply } from './messages.js';
import { unavailableProblem } from './problems.js';
import { explainExit, startProcess } from './start-process.js';

/** The gateway's connection to the child process that has the store's file open (process.ts). */
export interface ProcessClient {
  call(call: StoreCall): Promise<unknown>;
  close(): Promise<void>;
}

interface PendingCall {
  resolve: (value: unknown) => void;
  reject: (problem: Problem) => void;
}

const OPEN_TIMEOUT_MS = 60_000;
const CALL_TIMEOUT_MS = 10_000;
const EXIT_TIMEOUT_MS = 1000;
const MAX_STARTS = 50;

/**
 * Starts the store's process, and resolves when the file has passed its check. Any later failure but a full disk ends
 * the process, and is reported to `onFailure`.
 */
export async function openProcessClient(
  file: string,
  mode: OpenMode,
  onFailure?: (problem: Problem) => void,
): Promise<ProcessClient> {
  for (let starts = 1; ; starts++) {
    const child = startProcess(file, mode);
    try {
      return await connectToProcess(child, file, onFailure);
    } catch (error) {
      if (child.exitCode !== PID_IS_TAKEN || starts === MAX_STARTS) throw error;
    }
  }
}

async function connectToProcess(
  child: ChildProcess,
  file: string,
  onFailure?: (problem: Problem) => void,
): Promise<ProcessClient> {
  const exited = new Promise((resolve) => child.on('exit', resolve).on('error', resolve));
  const sent: { callers: PendingCall[]; timer: NodeJS.Timeout }[] = [];
  let unsent: (PendingCall & { call: StoreCall })[] = [];
  let failure: Problem | undefined;
  let isOpen = false;

  function end(problem: Problem): void {
    failure ??= problem;
    for (const { callers, timer } of sent.splice(0)) {
      clearTimeout(timer);
      for (const { reject } of callers) reject(failure);
    }
  }

  function fail(problem: Problem): void {
    if (failure) return;
    end(problem);
    // A transaction that is cut off leaves no trace, and frees its lock.
    child.kill('SIGKILL');
    if (isOpen) onFailure?.(problem);
  }

  function expectReplies(callers: PendingCall[], ms: number): void {
    const state = `did not answer in ${ms / 1000} s. Check its disk, and the other processes that use it.`;
    const failIfUnanswered = (): void => {
      if (sent.some((each) => each.callers === callers)) fail(unavailableProblem(file, state));
    };
    // If this process was the one that stalled, the reply is waiting in the channel, so it gets one tick to be read.
    sent.push({ callers, timer: setTimeout(() => setImmediate(failIfUnanswered), ms) });
  }

  function flush(): void {
    const callers = unsent;
    unsent = [];
    expectReplies(callers, CALL_TIMEOUT_MS);
    if (failure) return end(failure);
    const calls = callers.map(({ call }) => call);
    // A send error is ignored, because the exit event follows it and gives the cause.
    child.send(calls, () => undefined);
  }

  child.on('message', (replies: StoreReply[]) => {
    if (!Array.isArray(replies)) return;
    const { callers = [], timer } = sent.shift() ?? {};
    clearTimeout(timer);
    callers.forEach(({ resolve, reject }, index) => {
      const { value, problem: described } = replies[index]!;
      if (!described) return resolve(value);
      const problem = new Problem(described.code, described.message);
      reject(problem);
      if (problem.code !== 'store-full' || !isOpen) fail(problem);
    });
  });
  child.on('error', ({ message }) =>
    fail(unavailableProblem(file, `has no process to hold it (${message}).`)),
  );
  child.on('exit', (status, signal) => fail(explainExit(file, signal ?? `status ${status}`)));
  // The child must not keep the gateway alive. The timer of a pending call does that.
  child.unref();
  child.channel?.unref();

  await new Promise((resolve, reject) => expectReplies([{ resolve, reject }], OPEN_TIMEOUT_MS));
  isOpen = true;
  return {
    call: (call) =>
      new Promise((resolve, reject) => {
        unsent.push({ call, resolve, reject });
        if (unsent.length === 1) process.nextTick(flush);
      }),
    async close() {
      end(unavailableProblem(file, 'is closed.'));
      if (child.connected) child.disconnect();
      await waitAtMost(EXIT_TIMEOUT_MS, exited);
      child.kill('SIGKILL');
    },
  };
}
