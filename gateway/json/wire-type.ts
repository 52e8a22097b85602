import { isUtf8 } from 'node:buffer';
import { RpcBase64, RpcDateTime, RpcDouble, type RpcScalar, type RpcType } from '../xmlrpc/values.js';
import { dateTimeToEpoch, epochToDateTime } from './epoch.js';
import { jsonToScalar, Refusal, type ScalarType } from './json-to-scalar.js';
import { TYPE_NAMES, typesBesideNil, type ValueSchema } from './value-schema.js';

/** The type of a scalar for callers, and its type on the wire. */
export interface TypePair {
  own: ScalarType;
  wire: ScalarType;
}

const NUMBERS: unknown[] = ['int', 'i8', 'double'];
const NUMBERS_AND_BOOLEAN = [...NUMBERS, 'boolean'];

/** Gives nothing without a `wireType`, if `values` does the converting, or if there is no exact way between the types. */
export function typePairOf(schema: ValueSchema): TypePair | undefined {
  const wire = schema.wireType && TYPE_NAMES[schema.wireType];
  const [own, another] = typesBesideNil(schema);
  if (!isScalar(own) || !isScalar(wire) || another || schema.values) return undefined;
  const isConvertible =
    own === wire ||
    own === 'string' ||
    wire === 'string' ||
    isEpoch({ own, wire }) ||
    (NUMBERS_AND_BOOLEAN.includes(own) && NUMBERS_AND_BOOLEAN.includes(wire));
  return isConvertible ? { own, wire } : undefined;
}

/** Whether callers see a dateTime where the wire has seconds since 1970. */
export function isEpoch(pair: TypePair | undefined): boolean {
  return pair?.own === 'dateTime' && NUMBERS.includes(pair.wire);
}

function isScalar(type: RpcType | undefined): type is ScalarType {
  return type !== undefined && type !== 'array' && type !== 'struct' && type !== 'nil';
}

type Scalar = Exclude<RpcScalar, null>;

export function toWireType(value: Scalar, { own, wire }: TypePair): RpcScalar | Refusal {
  if (own === wire) return value;
  if (value instanceof RpcDateTime && wire !== 'string') return dateTimeToEpoch(value, wire);
  if (typeof value !== 'string') return toType(value, wire);
  if (wire === 'base64') return new RpcBase64(Buffer.from(value).toString('base64'));
  const sent = toType(value, wire);
  // As text, "007" is not "7".
  const isRespelt = (typeof sent === 'number' || typeof sent === 'bigint') && String(sent) !== value;
  return isRespelt ? new Refusal('Must be an integer in its plain spelling, such as "7".') : sent;
}

export function fromWireType(value: Scalar, { own, wire }: TypePair): RpcScalar | Refusal {
  if (own === wire && typeof value === 'object') return value;
  if (own === 'dateTime' && wire !== 'string')
    return epochToDateTime(value instanceof RpcDouble ? value.value : Number(value));
  if (!(value instanceof RpcBase64)) return toType(value, own);
  const bytes = Buffer.from(value.text, 'base64');
  return isUtf8(bytes) ? bytes.toString() : new Refusal('Must be UTF-8 text.');
}

function toType(value: Scalar, type: ScalarType): RpcScalar | Refusal {
  if (type === 'string') return spell(value);
  return jsonToScalar[type](value instanceof RpcDouble ? value.value : spell(value));
}

function spell(value: Scalar): string {
  if (typeof value === 'boolean') return value ? '1' : '0';
  if (value instanceof RpcDouble) return Object.is(value.value, -0) ? '-0' : String(value.value);
  return typeof value === 'object' ? value.text : String(value);
}
