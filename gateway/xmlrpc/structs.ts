import { isDeepStrictEqual } from 'node:util';
import { decodeStrictly } from './charset.js';
import { excerpt, malformed } from './errors.js';
import { RpcBase64, RpcDateTime, RpcDouble, type RpcFault, type RpcStruct, type RpcValue } from './values.js';

/**
 * Adds a decoded member to a struct. Throws if the name already has a different value, since one of the two would be
 * lost.
 */
export function addMember(struct: RpcStruct, name: string, value: RpcValue): void {
  const earlier = struct.get(name);
  if (earlier !== undefined && !isDeepStrictEqual(earlier, value))
    throw malformed(`a struct has two members ${excerpt(name)}`);
  struct.set(name, value);
}

/**
 * Reads a struct as a fault. One of `faultCode` and `faultString` is enough, and they may have any type. Returns
 * undefined for a value that has neither.
 */
export function valueToFault(value: RpcValue): RpcFault | undefined {
  if (!(value instanceof Map) || !(value.has('faultCode') || value.has('faultString'))) return undefined;
  const code = toFaultCode(value.get('faultCode') ?? null);
  const string = toText(value.get('faultString') ?? '');
  const isMessageInCode = string.trim() === '' && typeof code === 'string' && Number.isNaN(Number(code));
  // A message that was sent as the code is joined into one line, so that no part of it is taken for a stack trace.
  return { code, string: isMessageInCode ? code.trim().replace(/\s+/g, ' ') : string };
}

function toFaultCode(code: RpcValue): RpcFault['code'] {
  if (code === null || typeof code === 'number') return code;
  if (typeof code === 'bigint' && Number.isSafeInteger(Number(code))) return Number(code);
  return code instanceof RpcDouble && Number.isFinite(code.value) ? code.value : toText(code);
}

function toText(value: RpcValue): string {
  if (Array.isArray(value)) return value.map(toText).join(', ');
  if (value instanceof Map) return [...value].map(([name, each]) => `${name}: ${toText(each)}`).join(', ');
  // Some servers send any text beyond ASCII as base64.
  if (value instanceof RpcBase64)
    return decodeStrictly(Buffer.from(value.text, 'base64'), 'UTF-8') ?? value.text;
  if (value instanceof RpcDateTime) return value.text;
  return String(value instanceof RpcDouble ? value.value : value);
}

/** Converts a fault to the struct that represents it in XML-RPC. */
export function faultToValue(fault: RpcFault): RpcStruct {
  return new Map<string, RpcValue>([
    ['faultCode', fault.code],
    ['faultString', fault.string],
  ]);
}
