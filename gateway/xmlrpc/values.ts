/**
 * An XML-RPC double. It needs a wrapper, because a bare `number` is an int and `2` is not `2.0` on the wire.
 *
 * @example
 * ```ts
 * import { encodeCall, RpcDouble } from 'nmm-gateway';
 *
 * const xml = encodeCall({ method: 'setGain', params: [new RpcDouble(2)] });
 * console.log(xml.includes('<double>2.0</double>')); // true
 * ```
 */
export class RpcDouble {
  constructor(readonly value: number) {}
}

/**
 * An XML-RPC dateTime. It is kept as text, such as `2010-05-07T17:05:55`, because a `Date` would invent a time zone
 * where none was sent.
 *
 * @example
 * ```ts
 * import { encodeCall, RpcDateTime } from 'nmm-gateway';
 *
 * const xml = encodeCall({ method: 'recordAt', params: [new RpcDateTime('2010-05-07T17:05:55')] });
 * console.log(xml.includes('20100507T17:05:55')); // true
 * ```
 */
export class RpcDateTime {
  constructor(readonly text: string) {}
}

/**
 * XML-RPC binary data, as Base64 text that is padded and has no white space.
 *
 * @example
 * ```ts
 * import { RpcBase64 } from 'nmm-gateway';
 *
 * const value = new RpcBase64(Buffer.from('hello').toString('base64'));
 * console.log(Buffer.from(value.text, 'base64').toString()); // hello
 * ```
 */
export class RpcBase64 {
  constructor(readonly text: string) {}
}

/**
 * Any XML-RPC value other than an array or a struct. A `number` is a 32-bit int, a `bigint` an i8, and `null` a nil.
 */
export type RpcScalar = string | boolean | number | bigint | null | RpcDouble | RpcDateTime | RpcBase64;

/** An XML-RPC struct. It is a Map, so that member names such as `__proto__` have no special meaning. */
export type RpcStruct = Map<string, RpcValue>;

/**
 * Any XML-RPC value. A `number` is a 32-bit int, a `bigint` an i8, `null` a nil, and a `Map` a struct.
 *
 * @example
 * ```ts
 * import { RpcDouble, type RpcValue } from 'nmm-gateway';
 *
 * const card: RpcValue = new Map<string, RpcValue>([
 *   ['channels', [1, 2, 3]],
 *   ['signalLevel', new RpcDouble(0.9)],
 * ]);
 * ```
 */
export type RpcValue = RpcScalar | RpcValue[] | RpcStruct;

/** The name of an XML-RPC type. */
export type RpcType =
  'int' | 'i8' | 'double' | 'boolean' | 'string' | 'dateTime' | 'base64' | 'nil' | 'array' | 'struct';

/**
 * A method call: the name of the method, and its parameters in order.
 *
 * @example
 * ```ts
 * import type { RpcCall } from 'nmm-gateway';
 *
 * const call: RpcCall = { method: 'system.methodHelp', params: ['system.listMethods'] };
 * ```
 */
export interface RpcCall {
  method: string;
  params: RpcValue[];
  /** The secret values among the parameters. They are redacted if the server quotes them. */
  hidden?: readonly RpcValue[] | undefined;
  /** For a method that takes the result of the upstream's `login` call: returns the parameters with it filled in. */
  withSession?: ((session: RpcValue) => RpcValue[]) | undefined;
}

/**
 * The error that a server returns in place of a result. The specification makes `code` an int, but some servers send
 * a string, or none.
 *
 * @example
 * ```ts
 * import type { RpcFault } from 'nmm-gateway';
 *
 * const fault: RpcFault = { code: -32601, string: 'No such method' };
 * ```
 */
export interface RpcFault {
  code: number | string | null;
  string: string;
}

/**
 * A server's reply to a call. It has either a `value` or a `fault`, so check `fault` first.
 *
 * @example
 * ```ts
 * import type { RpcReply, RpcValue } from 'nmm-gateway';
 *
 * function resultOf(reply: RpcReply): RpcValue {
 *   if (reply.fault) throw new Error(reply.fault.string);
 *   return reply.value;
 * }
 * ```
 */
export type RpcReply = { value: RpcValue; fault?: undefined } | { fault: RpcFault };

/** Returns the XML-RPC type of a value. */
export function typeOf(value: RpcValue): RpcType {
  if (typeof value === 'string') return 'string';
  if (typeof value === 'number') return 'int';
  if (typeof value === 'boolean') return 'boolean';
  if (typeof value === 'bigint') return 'i8';
  if (value === null) return 'nil';
  if (value instanceof RpcDouble) return 'double';
  if (value instanceof RpcDateTime) return 'dateTime';
  if (value instanceof RpcBase64) return 'base64';
  return Array.isArray(value) ? 'array' : 'struct';
}

/** Whether a value is an array or a struct. */
export function isNested(value: RpcValue): value is RpcValue[] | RpcStruct {
  return Array.isArray(value) || value instanceof Map;
}

/** Whether a number is in the range of an XML-RPC int (32 bits, signed). */
export function fitsInt(value: number | bigint): boolean {
  return value >= -0x80000000 && value <= 0x7fffffff;
}

/** Whether a number is in the range of an i8 (64 bits, signed). */
export function fitsI8(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

/** Returns the type of the first nil or i8 in a value. Both extend XML-RPC, and many servers cannot parse them. */
export function findExtension(value: RpcValue): 'nil' | 'i8' | undefined {
  if (value === null) return 'nil';
  if (typeof value === 'bigint') return 'i8';
  if (!isNested(value)) return undefined;
  for (const item of value.values()) {
    const extension = findExtension(item);
    if (extension) return extension;
  }
  return undefined;
}

/**
 * Whether a text is a valid method name. Besides the characters in the specification, it allows the hyphens and
 * non-ASCII letters that real servers use.
 */
export function isMethodName(name: string): boolean {
  return /^[\p{L}\p{N}_][\p{L}\p{N}_.:/-]{0,255}$/u.test(name);
}
