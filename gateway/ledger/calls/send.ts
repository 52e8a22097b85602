import { setTimeout as sleep } from 'node:timers/promises';
import { runDeclaredCall } from '../../bridge/declared-call.js';
import { PLAIN, valueToJson } from '../../json/value-to-json.js';
import type { BoundCall } from '../../operations/bind.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { Problem, toProblem } from '../../problems/problem.js';
import type { CallOptions } from '../../upstream/client.js';
import type { RpcValue } from '../../xmlrpc/values.js';
import type { Ledger } from '../ledger.js';
import { assertAsPlanned } from '../planning/plan-id.js';
import type { PlanStep } from '../planning/plan.js';
import { type EntryId, shortenProblem } from '../record.js';
import { currentEntry, type UpstreamReply, wantedByRow, wantedOf } from '../rules.js';
import { rebind } from '../stored/route-mismatches.js';
import type { Records } from '../stored/records.js';
import {
  beginSingle,
  closeCall,
  finish,
  type Finished,
  readCurrent,
  recordWanted,
  type Sending,
} from '../stored/transactions.js';
import type { QueueSlot } from './lookahead.js';

/** Who is sending, as the history, the trace and the upstream's queue need to know it. */
export interface Author extends Pick<CallOptions, 'span' | 'isBackground'> {
  by: string;
}

/** One call of an apply or a restore. */
export interface SendTask {
  key: string;
  /** The planned row. Without one, the call sends what the entry wants. */
  step?: PlanStep | undefined;
  /** The plan was reviewed, so the row must not overwrite what someone has changed since. */
  isReviewed?: boolean | undefined;
  assumeRunning?: boolean | undefined;
}

/** A call's recorded result, with its problem if it did not succeed. */
export interface Sent extends Finished {
  problem: Problem | undefined;
}

/** How often to look again at an entry that another call is busy with. */
export const POLL_MS = 20;

/**
 * Records a call in the ledger, sends it, and records its reply. With a `refusal` nothing is sent, and that problem is
 * recorded instead. Returns "again" if nothing was sent and the entry must be read anew, and "forgotten" if the entry
 * is gone. Rejects only if nothing was sent.
 */
export async function sendWanted(
  ledger: Ledger,
  task: SendTask,
  author: Author,
  refusal: Problem | undefined,
  slot?: QueueSlot,
): Promise<Sent | 'forgotten' | 'again'> {
  const { spec, queued } = ledger;
  const upstream = await ledger.connect();
  const queuedCall = { key: task.key, isRecalled: false };
  queued.add(queuedCall);
  try {
    const extraEntries = task.step?.replaces ? 1 : 0;
    const begun = await ledger.update((records) => begin(records, ledger, task, author.by), extraEntries);
    if (begun === 'busy') return await sleep(POLL_MS, 'again' as const);
    if (!begun) return 'forgotten';

    const { sending, call } = begun;
    const isAbandoned = (): boolean => queuedCall.isRecalled || ledger.isRetired();
    const options = { span: author.span, isBackground: author.isBackground, isAbandoned };
    const isStale = slot !== undefined && !(await slot.mayProceed);
    const reply =
      isStale || isAbandoned()
        ? undefined
        : (refusal ?? (await runDeclaredCall(upstream, spec.operation, call, options).catch(toProblem)));
    if (reply === undefined || (reply instanceof Problem && reply.code === 'client-left')) {
      await ledger.update((records) => closeCall(records, task.key, sending.attempt));
      return 'again';
    }
    const storedReply = toStoredReply(spec, reply);
    if (!(storedReply instanceof Problem) || storedReply.code === 'conflict') slot?.release();
    upstream.reads.invalidate();
    return await ledger
      .update((records) => finish(records, sending, storedReply), extraEntries)
      .then(
        (finished) => ({
          ...finished,
          problem: storedReply instanceof Problem && finished.result !== 'present' ? storedReply : undefined,
        }),
        unrecorded,
      );
  } finally {
    queued.delete(queuedCall);
  }
}

/** Decides what to send, from the entry as it is now, and records that it is about to be sent. */
function begin(
  records: Records,
  ledger: Ledger,
  { key, step, isReviewed, assumeRunning }: SendTask,
  by: string,
): { sending: Sending; call: BoundCall } | 'busy' | undefined {
  const { spec } = ledger;
  const record = readCurrent(records, key) ?? { key, attempts: [] };
  if (!step && record.removed) return undefined;
  // A single write or a removal that is under way has yet to decide what a restore should send.
  if (!step && (record.removals || record.attempts.some(({ keepsWanted }) => !keepsWanted))) return 'busy';
  const wanted = step
    ? wantedByRow(spec, currentEntry(spec, record), step.row)
    : record.entry && wantedOf(record.entry);
  if (!wanted) return undefined;

  const moved = step?.isLinked ? undefined : step?.replaces;
  // A move was planned for a key that no entry has, so it is checked even if nobody reviewed the plan.
  if (step && (isReviewed || moved)) assertAsPlanned(records, step);
  const { call, fields } = rebind(ledger, key, wanted, step?.row.hidden);
  const attempt = { ...wanted, fields, ...ledger.openCall(), keepsWanted: !moved };
  if (moved) beginSingle(records, key, attempt);
  else recordWanted(records, record, { ...wanted, fields }, by, attempt);
  const move = moved && { replacedKey: moved.upstream === ledger.upstream ? moved.key : undefined };
  return { call, sending: { key, attempt, by, epochAtStart: records.status().epoch, assumeRunning, move } };
}

function unrecorded(thrown: unknown): Sent {
  const { code, message } = toProblem(thrown);
  const problem = new Problem(code, `The upstream's answer could not be recorded. ${message}`, {
    outcome: 'unknown',
  });
  return { result: 'unknown', entry: undefined, problem };
}

/** Reduces a reply to what a ledger keeps of it: the id, or the shortened problem. */
export function toStoredReply({ idName }: LedgerSpec, reply: RpcValue | Problem): UpstreamReply {
  if (reply instanceof Problem) return shortenProblem(reply);
  return { id: idName === undefined ? undefined : asId(valueToJson(reply, PLAIN)) };
}

/** Returns the value if it can serve as an entry's id. */
export function asId(json: unknown): EntryId | undefined {
  return typeof json === 'number' || typeof json === 'string' ? json : undefined;
}
