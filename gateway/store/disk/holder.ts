import type { ChildProcess } from 'node:child_process';
import { Problem } from '../../problems/problem.js';
import { waitAtMost } from '../../support/time.js';
import { type Call, type OpenMode, PID_IS_TAKEN, type Reply } from './messages.js';
import { unavailableProblem } from './problems.js';
import { explainExit, startProcess } from './start-process.js';

/** The process that holds the file, from its start to its end. */
export interface Holder {
  call(call: Call): Promise<unknown>;
  close(): Promise<void>;
}

interface Caller {
  resolve: (value: unknown) => void;
  reject: (problem: Problem) => void;
}

const OPEN_MS = 60_000;
const CALL_MS = 10_000;
const EXIT_MS = 1000;
const MAX_STARTS = 50;

/** Resolves when the file has passed its check. Any failure but a full disk ends the process, and goes to `onFailure`. */
export async function openHolder(
  file: string,
  mode: OpenMode,
  onFailure?: (problem: Problem) => void,
): Promise<Holder> {
  for (let starts = 1; ; starts++) {
    const child = startProcess(file, mode);
    try {
      return await talkTo(child, file, onFailure);
    } catch (error) {
      if (child.exitCode !== PID_IS_TAKEN || starts === MAX_STARTS) throw error;
    }
  }
}

async function talkTo(
  child: ChildProcess,
  file: string,
  onFailure?: (problem: Problem) => void,
): Promise<Holder> {
  const exited = new Promise((resolve) => child.on('exit', resolve).on('error', resolve));
  const sent: { callers: Caller[]; timer: NodeJS.Timeout }[] = [];
  let unsent: (Caller & { call: Call })[] = [];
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

  function expectReplies(callers: Caller[], ms: number): void {
    const state = `did not answer in ${ms / 1000} s. Check its disk, and the other processes that use it.`;
    const failIfUnanswered = (): void => {
      if (sent.some((each) => each.callers === callers)) fail(unavailableProblem(file, state));
    };
    // If it was this process that stood still, the reply is waiting to be read.
    sent.push({ callers, timer: setTimeout(() => setImmediate(failIfUnanswered), ms) });
  }

  function flush(): void {
    const callers = unsent;
    unsent = [];
    expectReplies(callers, CALL_MS);
    if (failure) return end(failure);
    const calls = callers.map(({ call }) => call);
    // A broken channel shows as an exit, which knows the cause.
    child.send(calls, () => undefined);
  }

  child.on('message', (replies: Reply[]) => {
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
  // Only the timer of a call that waits keeps the gateway's process alive.
  child.unref();
  child.channel?.unref();

  await new Promise((resolve, reject) => expectReplies([{ resolve, reject }], OPEN_MS));
  isOpen = true;
  return {
    call: (call) =>
      new Promise((resolve, reject) => {
        if (unsent.push({ call, resolve, reject }) === 1) process.nextTick(flush);
      }),
    async close() {
      end(unavailableProblem(file, 'is closed.'));
      if (child.connected) child.disconnect();
      await waitAtMost(EXIT_MS, exited);
      child.kill('SIGKILL');
    },
  };
}
