import type {
  AttentionItemJson,
  AttentionKindJson,
  LedgerForm,
  ProblemJson,
  ResultJson,
} from '../api/types.js';
import { idOf } from './values.js';

// The gateway decides what needs attention. This file only says how the page presents each kind.

/** The caption and the colour of the badge for each kind of attention. */
export const ATTENTION_BADGES: Record<AttentionKindJson, { caption: string; tone: 'warn' | 'bad' }> = {
  identity: { caption: 'Identity in doubt', tone: 'bad' },
  unreachable: { caption: 'Not reachable', tone: 'bad' },
  unconfirmed: { caption: 'Unconfirmed', tone: 'bad' },
  'unrecognised-fault': { caption: 'Unrecognised fault', tone: 'bad' },
  failed: { caption: 'Failed', tone: 'bad' },
  unknown: { caption: 'Outcome unknown', tone: 'warn' },
  occupied: { caption: 'Already in use', tone: 'warn' },
  waiting: { caption: 'Change waiting', tone: 'warn' },
  'to-stop': { caption: 'To stop', tone: 'warn' },
  duplicate: { caption: 'Duplicate', tone: 'warn' },
};

/** Returns the ids, as `idOf` makes them, of the entries that an attention item concerns. */
export function entryIdsOf(form: LedgerForm, { upstream, keys }: AttentionItemJson): string[] {
  return keys.map((key) => idOf(form, form.isSite ? { ...key, upstream } : key));
}

/** Returns the kinds of attention that each entry needs, by the entry's id. */
export function indexAttention(
  form: LedgerForm,
  attention: AttentionItemJson[],
): Map<string, AttentionKindJson[]> {
  const kindsById = new Map<string, AttentionKindJson[]>();
  for (const item of attention) {
    for (const id of entryIdsOf(form, item)) kindsById.set(id, [...(kindsById.get(id) ?? []), item.kind]);
  }
  return kindsById;
}

/**
 * Returns why a call failed, quoting the upstream's fault if there was one. Returns undefined for a conflict, whose
 * text would only repeat the badge.
 */
export function failureReasonOf(
  problem: Pick<ProblemJson, 'code' | 'detail' | 'fault'> | undefined,
): string | undefined {
  if (!problem || problem.code === 'conflict') return undefined;
  return problem.fault ? `“${problem.fault.string}”` : problem.detail;
}

/** Whether a move found its new key in use. The gateway then stores nothing, so the result's entry has no state. */
export function isBlockedMove({ replaces, result, entry }: ResultJson): boolean {
  return (
    replaces !== undefined && entry.state === undefined && (result === 'differs' || result === 'occupied')
  );
}
