import type { RpcFault } from '../xmlrpc/values.js';

export interface FaultRule {
  code?: number | string | undefined;
  /** Any one of these texts, in any case, anywhere in the fault's string. */
  match?: string | string[] | undefined;
  status: number;
  detail?: string | undefined;
}

export function matchesFault({ code, match }: FaultRule, fault: RpcFault): boolean {
  if (code !== undefined && String(code) !== String(fault.code)) return false;
  const text = fault.string.toLowerCase();
  return match === undefined || [match].flat().some((part) => text.includes(part.toLowerCase()));
}
