import { isUtf8 } from 'node:buffer';
import { RpcBase64, RpcDateTime, RpcDouble, type RpcScalar, type RpcType } from '../xmlrpc/values.js';
import { dateTimeToEpoch, epochToDateTime } from './epoch.js';
import { jsonToScalar, ConversionFailure, type ScalarType } from './json-to-scalar.js';
import { TYPE_NAMES, typesBesideNil, type ValueSchema } from './value-schema.js';

/** The two types of a scalar that has a `wireType`: `own` is the one that callers see, and `wire` is the upstream's. */
export interface TypePair {
  own: ScalarType;
  wire: ScalarType;
}

const NUMBERS: unknown[] = ['int', 'i8', 'double'];
const NUMBERS_AND_BOOLEAN = [...NUMBERS, 'boolean'];

/**
 * Returns the types between which a schema's `wireType` converts. Returns undefined if there is no `wireType`, if
 * `values` does the conversion, or if the types cannot be converted exactly.
 */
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

/** Converts a scalar from the type that callers see to its type on the wire, or returns why that would lose data. */
export function toWireType(value: Scalar, { own, wire }: TypePair): RpcScalar | ConversionFailure {
  if (own === wire) return value;
  if (value instanceof RpcDateTime && wire !== 'string') return dateTimeToEpoch(value, wire);
  if (typeof value !== 'string') return toType(value, wire);
  if (wire === 'base64') return new RpcBase64(Buffer.from(value).toString('base64'));
  const sent = toType(value, wire);
  // The string "007" is rejected, because it would come back from the upstream as the different string "7".
  const isRespelt = (typeof sent === 'number' || typeof sent === 'bigint') && String(sent) !== value;
  return isRespelt ? new ConversionFailure('Must be an integer in its plain spelling, such as "7".') : sent;
}

/** Converts a scalar from its type on the wire to the type that callers see, or returns why it cannot. */
export function fromWireType(value: Scalar, { own, wire }: TypePair): RpcScalar | ConversionFailure {
  if (own === wire && typeof value === 'object') return value;
  if (own === 'dateTime' && wire !== 'string')
    return epochToDateTime(value instanceof RpcDouble ? value.value : Number(value));
  if (!(value instanceof RpcBase64)) return toType(value, own);
  const bytes = Buffer.from(value.text, 'base64');
  return isUtf8(bytes) ? bytes.toString() : new ConversionFailure('Must be UTF-8 text.');
}

function toType(value: Scalar, type: ScalarType): RpcScalar | ConversionFailure {
  if (type === 'string') return scalarToText(value);
  return jsonToScalar[type](value instanceof RpcDouble ? value.value : scalarToText(value));
}

function scalarToText(value: Scalar): string {
  if (typeof value === 'boolean') return value ? '1' : '0';
  if (value instanceof RpcDouble) return Object.is(value.value, -0) ? '-0' : String(value.value);
  return typeof value === 'object' ? value.text : String(value);
}
