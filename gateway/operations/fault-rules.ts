import { isDeepStrictEqual } from 'node:util';
import { valueAt } from '../json/value-at.js';
import { PLAIN, valueToJson } from '../json/value-to-json.js';
import type { Json } from '../support/json.js';
import type { RpcFault, RpcValue } from '../xmlrpc/values.js';

/** A rule that maps an upstream's fault, or a result that signals failure, to an HTTP status. */
export interface FaultRule {
  code?: number | string | undefined;
  /** The fault's string must contain one of these texts, ignoring case. */
  match?: string | string[] | undefined;
  /** Makes this a rule for results. It is a JSON Pointer to the value that is compared with `equals` or `not`. */
  at?: string | undefined;
  equals?: Json | undefined;
  not?: Json | undefined;
  /** A JSON Pointer to the error message in the result. */
  message?: string | undefined;
  /** The fault means that the login was refused, so the gateway's own calls back off, as they do after a 401. */
  refusedLogin?: boolean | undefined;
  status: number;
  detail?: string | undefined;
}

/** Returns an error message if a fault rule's settings are incomplete or contradict each other. */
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

/** Whether a fault has the rule's `code` and contains its `match` text. A condition that is not set always holds. */
export function matchesFault({ code, match }: FaultRule, fault: RpcFault): boolean {
  if (code !== undefined && String(code) !== String(fault.code)) return false;
  const text = fault.string.toLowerCase();
  return match === undefined || [match].flat().some((part) => text.includes(part.toLowerCase()));
}

/**
 * Applies a rule to a method's result, and returns the fault that the result signals, or undefined if there is none.
 * Returns "absent" if the rule expects a success value (`not`) and the result has nothing at that position.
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

/**
 * Compares scalars across types, because servers write false as 0 and numbers as text, and variables are always text.
 */
function isLooselyEqual(a: Json, b: Json): boolean {
  if (typeof a === 'object' || typeof b === 'object') return isDeepStrictEqual(a, b);
  return (
    String(a) === String(b) || (typeof a !== 'string' && typeof b !== 'string' && Number(a) === Number(b))
  );
}

function asText(value: RpcValue): string {
  return typeof value === 'string' ? value : JSON.stringify(valueToJson(value, PLAIN));
}
