import type { AttentionItem, AttentionKind, Form, Problem } from '../api/types.js';
import { idOf } from './values.js';

// The gateway decides what needs attention. This file only says how the page presents each kind.

export const ATTENTION_BADGES: Record<AttentionKind, { caption: string; tone: 'warn' | 'bad' }> = {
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

/** The ids of the entries that an attention item concerns. */
export function entryIdsOf(form: Form, { upstream, keys }: AttentionItem): string[] {
  return keys.map((key) => idOf(form, form.isSite ? { ...key, upstream } : key));
}

/** The kinds of attention that each entry needs, by the entry's id. */
export function indexAttention(form: Form, attention: AttentionItem[]): Map<string, AttentionKind[]> {
  const kindsById = new Map<string, AttentionKind[]>();
  for (const item of attention) {
    for (const id of entryIdsOf(form, item)) kindsById.set(id, [...(kindsById.get(id) ?? []), item.kind]);
  }
  return kindsById;
}

/** Why a call failed, in the upstream's own words if it gave any. A conflict's words would only repeat the badge. */
export function reasonOf(
  problem: Pick<Problem, 'code' | 'detail' | 'fault'> | undefined,
): string | undefined {
  if (!problem || problem.code === 'conflict') return undefined;
  return problem.fault ? `“${problem.fault.string}”` : problem.detail;
}
