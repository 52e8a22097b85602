import { setTimeout as sleep } from 'node:timers/promises';
import { runDeclaredCall } from '../../bridge/declared-call.js';
import { PLAIN, valueToJson } from '../../json/value-to-json.js';
import type { BoundCall } from '../../operations/bind.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { Problem, toProblem } from '../../problems/problem.js';
import type { CallOptions } from '../../upstream/client.js';
import type { RpcValue } from '../../xmlrpc/values.js';
import type { BoundRow } from '../bind-rows.js';
import type { Ledger } from '../ledger.js';
import { rebind } from '../stored/misfits.js';
import { type Attempt, type Id, shortenProblem } from '../record.js';
import type { Records } from '../stored/records.js';
import { type Answer, currentEntry, wantedByRow, wantedOf } from '../rules.js';
import { beginWanted, closeCall, finish, type Finished, readCurrent } from '../stored/transactions.js';

export interface Author extends Pick<CallOptions, 'span' | 'isBackground'> {
  /** For the history. */
  by: string;
}

export interface Sent extends Finished {
  problem: Problem | undefined;
}

export const POLL_MS = 20;

/**
 * Sends what a row wants or, without one, what the entry does. `refusal` stands in for the upstream's answer.
 * Gives "again" if nothing was sent and the entry must be read anew. Rejects only if nothing was sent.
 */
export async function sendWanted(
  ledger: Ledger,
  key: string,
  row: BoundRow | undefined,
  author: Author,
  refusal: Problem | undefined,
): Promise<Sent | 'forgotten' | 'again'> {
  const { spec, queued } = ledger;
  const upstream = await ledger.connect();
  const turn = { key, isRecalled: false };
  queued.add(turn);
  try {
    const begun = await ledger.update((records) => begin(records, ledger, key, row, author.by));
    if (begun === 'busy') return await sleep(POLL_MS, 'again' as const);
    if (!begun) return 'forgotten';

    const { attempt, call } = begun;
    const isAbandoned = (): boolean => turn.isRecalled || ledger.isRetired();
    const options = { span: author.span, isBackground: author.isBackground, isAbandoned };
    const reply = isAbandoned()
      ? undefined
      : (refusal ?? (await runDeclaredCall(upstream, spec.operation, call, options).catch(toProblem)));
    if (reply === undefined || (reply instanceof Problem && reply.code === 'client-left')) {
      await ledger.update((records) => closeCall(records, key, attempt));
      return 'again';
    }
    const answer = toAnswer(spec, reply);
    upstream.reads.invalidate();
    return await ledger
      .update((records) => finish(records, key, attempt, answer, author.by))
      .then(
        (finished) => ({
          ...finished,
          problem: answer instanceof Problem && finished.result !== 'present' ? answer : undefined,
        }),
        unrecorded,
      );
  } finally {
    queued.delete(turn);
  }
}

function begin(
  records: Records,
  ledger: Ledger,
  key: string,
  row: BoundRow | undefined,
  by: string,
): { attempt: Attempt; call: BoundCall } | 'busy' | undefined {
  const record = readCurrent(records, key) ?? { key, attempts: [] };
  // A single write or a removal that is under way has yet to decide what a restore should send.
  if (!row && (record.removals || record.attempts.some(({ keepsWanted }) => !keepsWanted))) return 'busy';
  const wanted = row
    ? wantedByRow(ledger.spec, currentEntry(ledger.spec, record), row)
    : record.entry && wantedOf(record.entry);
  if (!wanted) return undefined;
  const { call, fields } = rebind(ledger, key, wanted, row?.hidden);
  return { call, attempt: beginWanted(records, record, { ...wanted, fields }, ledger.openCall(), by) };
}

function unrecorded(thrown: unknown): Sent {
  const { code, message } = toProblem(thrown);
  const problem = new Problem(code, `The upstream's answer could not be recorded. ${message}`, {
    outcome: 'unknown',
  });
  return { result: 'unknown', entry: undefined, problem };
}

export function toAnswer({ idName }: LedgerSpec, reply: RpcValue | Problem): Answer {
  if (reply instanceof Problem) return shortenProblem(reply);
  return { id: idName === undefined ? undefined : asId(valueToJson(reply, PLAIN)) };
}

export function asId(json: unknown): Id | undefined {
  return typeof json === 'number' || typeof json === 'string' ? json : undefined;
}
