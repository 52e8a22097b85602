import { excerpt, malformed } from './errors.js';
import type { RpcFault, RpcStruct, RpcValue } from './values.js';

/** Refuses a second, different value for a name: keeping either would silently lose the other. */
export function addMember(struct: RpcStruct, name: string, value: RpcValue): void {
  const earlier = struct.get(name);
  if (earlier !== undefined && earlier !== value)
    throw malformed(`a struct has two members ${excerpt(name)}`);
  struct.set(name, value);
}

/** A fault from whichever of its two members a value has, or `undefined` if it has neither. */
export function valueToFault(value: RpcValue): RpcFault | undefined {
  if (!(value instanceof Map)) return undefined;
  const code = value.get('faultCode');
  const text = value.get('faultString');
  const fault: RpcFault = { code: null, string: typeof text === 'string' ? text : '' };
  if (typeof code === 'number' || typeof code === 'string') fault.code = code;
  if (typeof code === 'bigint') fault.code = Number.isSafeInteger(Number(code)) ? Number(code) : String(code);
  return fault.code === null && typeof text !== 'string' ? undefined : fault;
}

export function faultToValue(fault: RpcFault): RpcStruct {
  return new Map<string, RpcValue>([
    ['faultCode', fault.code],
    ['faultString', fault.string],
  ]);
}
