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
import { recallQueuedCalls } from './forget.js';
import type { Ledger } from '../ledger.js';
import type { Ledgers } from '../ledgers.js';
import type { EntryId, OpenCall } from '../record.js';
import { asId, POLL_MS, toStoredReply } from './send.js';
import {
  beginRemoval,
  beginSingle,
  closeCall,
  finish,
  markStopped,
  readCurrent,
} from '../stored/transactions.js';

// Single writes are requests to a ledger's own route, such as POST /streams, or to the DELETE that undoes it. The ledger
// records them, but they are sent even if the store fails.

/** The result or the failure of a call, and whether the ledger has it. */
export interface Recorded {
  call: BoundCall;
  reply: RpcValue | Problem;
  isRecorded: boolean;
}

type WriteRequest = Input & CallOptions & { caller: Caller | undefined };

/** The caller's name, as the history shows it. */
export const callerName = (caller: Caller | undefined): string => caller?.name ?? 'anonymous';

/** Runs the ledger's own route, such as POST /streams, and records the call and its reply. */
export async function createRecorded(
  ledgers: Ledgers,
  upstream: Upstream,
  spec: LedgerSpec,
  request: WriteRequest,
): Promise<Recorded> {
  const ledger = ledgers.of(spec);
  const { key, call, fields, labels, leftOut } = bindValues(spec, request, upstream.config.limits.nesting);
  const { token, startedAt, dueAt } = ledger.openCall();
  const attempt = { fields, labels, leftOut, token, startedAt, dueAt };
  const epochAtStart = await ledger
    .update((records) => beginSingle(records, key, attempt))
    .catch(() => undefined);
  const reply = await runDeclaredCall(upstream, spec.operation, call, request).catch(toProblem);
  const storedReply = toStoredReply(spec, reply);
  if (storedReply instanceof Problem && epochAtStart === undefined) return { call, reply, isRecorded: false };
  const sending = { key, attempt, by: callerName(request.caller), epochAtStart };
  const finished = await ledger
    .update((records) => finish(records, sending, storedReply))
    .catch(() => undefined);
  // Even a full ledger must learn that the upstream has reused this id.
  if (!finished && !(storedReply instanceof Problem) && storedReply.id !== undefined)
    await ledger.update((records) => records.revokeId(storedReply.id!)).catch(() => undefined);
  // What was created is no entry if someone forgot or pruned it while the call was on its way.
  const isRecorded =
    finished !== undefined && (finished.result !== 'created' || finished.entry !== undefined);
  return { call, reply, isRecorded };
}

/** Whether a route removes what the ledger's route creates, as DELETE /streams/{id} does for POST /streams. */
export function removesFrom(spec: LedgerSpec, { verb, path }: Operation): boolean {
  return verb === 'DELETE' && spec.idName !== undefined && shapeOf(path) === `${spec.operation.path}/{}`;
}

/** Runs a route that deletes on the upstream, and forgets the entry, which a restore would otherwise bring back. */
export async function removeRecorded(
  ledgers: Ledgers,
  upstream: Upstream,
  spec: LedgerSpec,
  operation: Operation,
  request: WriteRequest,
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
  const key = id === undefined ? undefined : await pauseRestores(ledger, id, removal).catch(() => undefined);
  const reply = await runDeclaredCall(upstream, operation, call, request).catch(toProblem);
  const isRemoved = !(reply instanceof Problem);
  const isRecorded = await ledger
    .update((records) => {
      if (key !== undefined) closeCall(records, key, removal);
      const deleted = isRemoved && id !== undefined ? records.findById(id) : undefined;
      if (deleted) markStopped(records, deleted, callerName(request.caller));
    })
    .then(
      () => id !== undefined,
      () => false,
    );
  return { call, reply, isRecorded: isRecorded || !isRemoved };
}

/**
 * Stops the restores of every process from sending an entry, and waits for the calls that they have already begun.
 * Returns the entry's key.
 */
async function pauseRestores(ledger: Ledger, id: EntryId, removal: OpenCall): Promise<string | undefined> {
  const key = await ledger.update((records) => beginRemoval(records, id, removal));
  if (key === undefined) return undefined;
  recallQueuedCalls(ledger, key);
  const pausedAt = Date.now();
  const isSending = (): Promise<boolean | undefined> =>
    ledger.read((records) =>
      readCurrent(records, key)?.attempts.some(({ startedAt }) => startedAt <= pausedAt),
    );
  while (await isSending()) await sleep(POLL_MS);
  return key;
}
