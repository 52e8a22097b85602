import { setTimeout as sleep } from 'node:timers/promises';
import type { Caller } from '../../access/caller.js';
import { runDeclaredCall } from '../../bridge/declared-call.js';
import type { Upstream } from '../../bridge/upstream.js';
import { PLAIN } from '../../json/value-to-json.js';
import { bindCall, type BoundCall, type Input } from '../../operations/bind.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import type { Operation } from '../../operations/operation.js';
import { sentFields } from '../../operations/result.js';
import { placeholdersOf, shapeOf } from '../../operations/route-path.js';
import { Problem, toProblem } from '../../problems/problem.js';
import type { CallOptions } from '../../upstream/client.js';
import type { RpcValue } from '../../xmlrpc/values.js';
import { bindValues } from '../bind.js';
import { recall } from './forget.js';
import type { Ledger } from '../ledger.js';
import type { Ledgers } from '../ledgers.js';
import type { Id, OpenCall } from '../record.js';
import { asId, POLL_MS, toAnswer } from './send.js';
import { beginRemoval, beginSingle, closeCall, finish, forget, readCurrent } from '../stored/transactions.js';

// Declared routes that a ledger follows. Their calls go out whatever the store does.

/** The result or the failure of a call, and whether the ledger has it. */
export interface Recorded {
  call: BoundCall;
  answer: RpcValue | Problem;
  isRecorded: boolean;
}

type Request = Input & CallOptions & { caller: Caller | undefined };

export const nameOf = (caller: Caller | undefined): string => caller?.name ?? 'anonymous';

const yes = (): boolean => true;
const no = (): boolean => false;

/** The ledger's own route. */
export async function createRecorded(
  ledgers: Ledgers,
  upstream: Upstream,
  spec: LedgerSpec,
  request: Request,
): Promise<Recorded> {
  const ledger = ledgers.of(spec);
  const { key, call, fields, labels, leftOut } = bindValues(spec, request, upstream.config.limits.nesting);
  const { token, startedAt, dueAt } = ledger.openCall();
  const attempt = { fields, labels, leftOut, token, startedAt, dueAt };
  const wasBegun = await ledger.update((records) => beginSingle(records, key, attempt)).then(yes, no);
  const reply = await runDeclaredCall(upstream, spec.operation, call, request).catch(toProblem);
  const answer = toAnswer(spec, reply);
  if (answer instanceof Problem && !wasBegun) return { call, answer: reply, isRecorded: false };
  const by = nameOf(request.caller);
  const isRecorded = await ledger
    .update((records) => finish(records, key, attempt, answer, by, wasBegun))
    .then(yes, no);
  // A full ledger can still learn that an old id means something else.
  if (!isRecorded && !(answer instanceof Problem) && answer.id !== undefined)
    await ledger.update((records) => records.revokeId(answer.id!)).catch(no);
  return { call, answer: reply, isRecorded };
}

/** Whether a route removes what the ledger's route creates, as DELETE /streams/{id} does for POST /streams. */
export function removesFrom(spec: LedgerSpec, { verb, path }: Operation): boolean {
  return verb === 'DELETE' && spec.idName !== undefined && shapeOf(path) === `${spec.operation.path}/{}`;
}

/** Such a route. If the entry stayed, a restore would bring back what it deletes. */
export async function removeRecorded(
  ledgers: Ledgers,
  upstream: Upstream,
  spec: LedgerSpec,
  operation: Operation,
  request: Request,
): Promise<Recorded> {
  const ledger = ledgers.of(spec);
  const call = bindCall(operation, request, upstream.config.limits.nesting);
  const id = asId(sentFields(operation, call, PLAIN)[placeholdersOf(operation.path)[0]!]);
  const opened = ledger.openCall();
  // It may first have to wait for a call of a restore.
  const removal = {
    ...opened,
    dueAt: opened.dueAt + (opened.dueAt - opened.startedAt) + (operation.timeoutMs ?? 0),
  };
  const key = id === undefined ? undefined : await holdStill(ledger, id, removal).catch(() => undefined);
  const answer = await runDeclaredCall(upstream, operation, call, request).catch(toProblem);
  const isRemoved = !(answer instanceof Problem);
  const isRecorded = await ledger
    .update((records) => {
      if (key !== undefined) closeCall(records, key, removal);
      if (isRemoved && id !== undefined) forget(records, records.findById(id), nameOf(request.caller));
    })
    .then(() => id !== undefined, no);
  return { call, answer, isRecorded: isRecorded || !isRemoved };
}

/** Keeps restores of any process off an entry, and waits for the calls that they have begun. Gives its key. */
async function holdStill(ledger: Ledger, id: Id, removal: OpenCall): Promise<string | undefined> {
  const key = await ledger.update((records) => beginRemoval(records, id, removal));
  if (key === undefined) return undefined;
  recall(ledger, key);
  const isSending = (): Promise<boolean | undefined> =>
    ledger.update((records) =>
      readCurrent(records, key)?.attempts.some(({ startedAt }) => startedAt <= heldAt),
    );
  const heldAt = Date.now();
  while (await isSending()) await sleep(POLL_MS);
  return key;
}
