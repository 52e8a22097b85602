import { runDeclaredCall } from '../bridge/declared-call.js';
import { PLAIN, valueToJson } from '../json/value-to-json.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { Operation } from '../operations/operation.js';
import { sentFields } from '../operations/result.js';
import { placeholdersOf, shapeOf } from '../operations/route-path.js';
import { Problem, toProblem } from '../problems/problem.js';
import type { CallOptions } from '../upstream/upstream.js';
import type { RpcCall, RpcValue } from '../xmlrpc/values.js';
import type { Ledger } from './ledger.js';
import type { Id } from './record.js';
import type { Ending } from './settle.js';
import type { BoundWish } from './wishes.js';

/** The result or the failure of a call, and whether the ledger has it. */
export interface Recorded {
  call: RpcCall;
  answer: RpcValue | Problem;
  isRecorded: boolean;
}

export function endingOf({ idName }: LedgerSpec, answer: RpcValue | Problem): Ending {
  if (answer instanceof Problem) return answer;
  return { id: idName === undefined ? undefined : asId(valueToJson(answer, PLAIN)) };
}

function asId(json: unknown): Id | undefined {
  return typeof json === 'number' || typeof json === 'string' ? json : undefined;
}

/** The ledger's own route. The call goes out whatever the store does. */
export async function createRecorded(
  ledger: Ledger,
  wish: BoundWish,
  options: CallOptions,
): Promise<Recorded> {
  const { target, spec } = ledger;
  const { call } = wish;
  const attempt = ledger.newAttempt(wish);
  const hasBegun = await succeeds(ledger.begin(wish.key, attempt));
  const answer = await runDeclaredCall(target, spec.operation, call, options).catch(toProblem);
  const ending = endingOf(spec, answer);
  if (ending instanceof Problem && !hasBegun) return { call, answer, isRecorded: false };
  const isRecorded = await succeeds(ledger.finish(wish.key, attempt, ending, 'route'));
  // A full ledger can still learn that an old id means something else.
  if (!isRecorded && !(ending instanceof Problem) && ending.id !== undefined)
    await succeeds(ledger.revokeId(ending.id));
  return { call, answer, isRecorded };
}

/** Whether a route removes what the ledger's route creates, as DELETE /streams/{id} does for POST /streams. */
export function removesFrom(spec: LedgerSpec, { verb, path }: Operation): boolean {
  return verb === 'DELETE' && spec.idName !== undefined && shapeOf(path) === `${spec.operation.path}/{}`;
}

/** After such a route has succeeded. If the entry stayed, a restore would bring it back. */
export async function forgetRemoved(ledger: Ledger, operation: Operation, call: RpcCall): Promise<boolean> {
  const id = asId(sentFields(operation, call, PLAIN)[placeholdersOf(operation.path)[0]!]);
  return id !== undefined && succeeds(ledger.forgetId(id));
}

function succeeds(work: Promise<unknown>): Promise<boolean> {
  return work.then(
    () => true,
    () => false,
  );
}
