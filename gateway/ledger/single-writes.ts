import type { Caller } from '../access/caller.js';
import { runDeclaredCall } from '../bridge/declared-call.js';
import type { Target } from '../bridge/target.js';
import { bindCall, type Input } from '../operations/bind.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { Operation } from '../operations/operation.js';
import type { CallOptions } from '../upstream/upstream.js';
import type { Ledgers } from './ledgers.js';
import * as calls from './recorded-calls.js';
import { bindWish } from './wishes.js';

export { type Recorded, removesFrom } from './recorded-calls.js';

type Request = Input & CallOptions & { caller: Caller | undefined };

export function createRecorded(
  ledgers: Ledgers,
  target: Target,
  spec: LedgerSpec,
  request: Request,
): Promise<calls.Recorded> {
  return calls.createRecorded(
    ledgers.of(target, spec),
    bindWish(spec, request, target.config.limits.nesting),
    request,
  );
}

export async function removeRecorded(
  ledgers: Ledgers,
  target: Target,
  spec: LedgerSpec,
  operation: Operation,
  request: Request,
): Promise<calls.Recorded> {
  const call = bindCall(operation, request, target.config.limits.nesting);
  const answer = await runDeclaredCall(target, operation, call, request);
  return { call, answer, isRecorded: await calls.forgetRemoved(ledgers.of(target, spec), operation, call) };
}
