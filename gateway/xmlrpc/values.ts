/** A double needs a wrapper, because a bare `number` is an int and `2` is not `2.0` on the wire. */
export class RpcDouble {
  constructor(readonly value: number) {}
}

/** Kept as text, such as `2010-05-07T17:05:55`: a `Date` would invent a zone where none was sent. */
export class RpcDateTime {
  constructor(readonly text: string) {}
}

/** Base64 text, padded and without white space. */
export class RpcBase64 {
  constructor(readonly text: string) {}
}

/** A `number` is a 32-bit int, a `bigint` an i8, and `null` a nil. */
export type RpcScalar = string | boolean | number | bigint | null | RpcDouble | RpcDateTime | RpcBase64;

/** A Map, so that no member name means anything to JavaScript. */
export type RpcStruct = Map<string, RpcValue>;

export type RpcValue = RpcScalar | RpcValue[] | RpcStruct;

export type RpcType =
  'int' | 'i8' | 'double' | 'boolean' | 'string' | 'dateTime' | 'base64' | 'nil' | 'array' | 'struct';

export interface RpcCall {
  method: string;
  params: RpcValue[];
  /** Those of its values that no caller may read, should the server quote them. */
  hidden?: readonly RpcValue[] | undefined;
  /** Gives its parameters with the result of the upstream's `login` in place, if it takes that. */
  withSession?: ((session: RpcValue) => RpcValue[]) | undefined;
}

export interface RpcFault {
  code: number | string | null;
  string: string;
}

export type RpcReply = { value: RpcValue; fault?: undefined } | { fault: RpcFault };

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

export function isNested(value: RpcValue): value is RpcValue[] | RpcStruct {
  return Array.isArray(value) || value instanceof Map;
}

export function fitsInt(value: number | bigint): boolean {
  return value >= -0x80000000 && value <= 0x7fffffff;
}

export function fitsI8(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

/** The first nil or i8 in a value. Both extend XML-RPC, and many servers cannot parse them. */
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

/** The spec's characters, plus the hyphens and non-ASCII letters that real servers use. */
export function isMethodName(name: string): boolean {
  return /^[\p{L}\p{N}_][\p{L}\p{N}_.:/-]{0,255}$/u.test(name);
}
