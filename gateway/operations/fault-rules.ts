import { isDeepStrictEqual } from 'node:util';
import { valueAt } from '../json/value-at.js';
import { PLAIN, valueToJson } from '../json/value-to-json.js';
import type { Json } from '../support/json.js';
import type { RpcFault, RpcValue } from '../xmlrpc/values.js';

export interface FaultRule {
  code?: number | string | undefined;
  /** Any one of these texts, in any case, anywhere in the fault's string. */
  match?: string | string[] | undefined;
  /** Makes it a rule for results: it points at the value that `equals` or `not` judges. */
  at?: string | undefined;
  equals?: Json | undefined;
  not?: Json | undefined;
  /** Points at the result's own words for the failure. */
  message?: string | undefined;
  /** The gateway's own calls back off, as after a 401. */
  refusedLogin?: boolean | undefined;
  status: number;
  detail?: string | undefined;
}

export function findRuleMistake(rule: Omit<FaultRule, 'status'>): string | undefined {
  const { code, match, at, equals, not, message } = rule;
  if (at === undefined) {
    if (equals !== undefined || not !== undefined || message !== undefined)
      return `A rule on a result needs "at": a pointer such as /0, or '' for the whole result.`;
    return code === undefined && match === undefined ? 'A rule needs a code or a match, or "at".' : undefined;
  }
  if (code !== undefined) return '"code" is for faults. Beside "at", use "equals".';
  if ((equals === undefined) === (not === undefined))
    return 'A rule with "at" needs either "equals" or "not".';
  return undefined;
}

export function matchesFault({ code, match }: FaultRule, fault: RpcFault): boolean {
  if (code !== undefined && String(code) !== String(fault.code)) return false;
  const text = fault.string.toLowerCase();
  return match === undefined || [match].flat().some((part) => text.includes(part.toLowerCase()));
}

/**
 * The fault that a result stands for under a rule. It is "absent" if the rule knows a success by a value, and the
 * result has none in that place.
 */
export function faultInResult(rule: FaultRule, result: RpcValue): RpcFault | 'absent' | undefined {
  const { at, equals, not, message } = rule;
  if (at === undefined) return undefined;
  const found = valueAt(result, at);
  if (found === undefined) return not === undefined || not === null ? undefined : 'absent';
  const json = valueToJson(found, PLAIN);
  if (equals === undefined ? isLooselyEqual(json, not!) : !isLooselyEqual(json, equals)) return undefined;

  const words = message === undefined ? undefined : valueAt(result, message);
  const fault = {
    code: typeof json === 'number' ? json : null,
    string: words === undefined ? `it answered ${asText(found)}` : asText(words),
  };
  return matchesFault(rule, fault) ? fault : undefined;
}

/** Servers write false as 0 and numbers as text, and a variable gives only text. */
function isLooselyEqual(a: Json, b: Json): boolean {
  if (typeof a === 'object' || typeof b === 'object') return isDeepStrictEqual(a, b);
  return (
    String(a) === String(b) || (typeof a !== 'string' && typeof b !== 'string' && Number(a) === Number(b))
  );
}

function asText(value: RpcValue): string {
  return typeof value === 'string' ? value : JSON.stringify(valueToJson(value, PLAIN));
}
