import { isDeepStrictEqual } from 'node:util';
import { type Json, pointerTo } from '../support/json.js';
import { isNested, RpcDouble, type RpcStruct, type RpcValue, typeOf } from '../xmlrpc/values.js';
import { ConversionFailure } from './json-to-scalar.js';
import { presetValue } from './json-to-value.js';
import { resultSchemaForCallers } from './schema-tree.js';
import { describeMissing, MAX_QUOTED_LENGTH, valueAt } from './value-at.js';
import { createValueLookup } from './value-map.js';
import { isFlag, isOfType, typesOf, UNTYPED, type ValueSchema } from './value-schema.js';
import { PLAIN, valueToJson } from './value-to-json.js';
import { fromWireType, isEpoch, type TypePair, typePairOf } from './wire-type.js';

/**
 * Converts a result, or a part of one, from the form that the upstream sends to the form that its schema declares for
 * callers. Throws a ShapeError if the value does not fit.
 */
export type Shaper = (value: RpcValue) => RpcValue;

/**
 * Thrown for a part of a result that does not fit its schema. `pointer` is built up while the error propagates, so that
 * no pointers are computed for the parts that fit.
 */
export class ShapeError extends Error {
  pointer = '';
}

const identity: Shaper = (value) => value;

/**
 * Compiles a result schema into a Shaper. The schema is interpreted only once, because a result may have thousands of
 * parts.
 */
export function createShaper(schema: ValueSchema): Shaper {
  const { pick, nullIf } = schema;
  const shape = nullIf === undefined ? typeShaper(schema) : orNull(typeShaper(schema), nullIf);
  if (!pick) return shape;
  const mayBeNil = nullIf !== undefined || typesOf(schema).includes('nil');
  const isNone = nullIf === undefined ? () => false : matcherOf(nullIf);
  return (value) => {
    if (isNone(value) || (value === null && mayBeNil)) return null;
    const picked = valueAt(value, pick);
    if (picked !== undefined) return shape(picked);
    throw new ShapeError(`Is ${describeMissing(value, pick)}`);
  };
}

/** Compiles every keyword except `pick` and `nullIf`. */
function typeShaper(schema: ValueSchema): Shaper {
  if (schema.values) return valuesShaper(schema);
  const pair = typePairOf(schema);
  if (pair) return scalarShaper(pair);
  if (schema.columns) return rowShaper(schema.columns);
  const shapeItem = schema.items ? createShaper(schema.items) : identity;
  const shapeStruct = structShaper(schema);
  const acceptsZeroAndOne = isFlag(schema);
  // PHP has one type for arrays and structs, so its servers cannot tell which of them an empty one is.
  const types = typesOf({ type: schema.type ?? (schema.others && 'struct') });
  const isOnlyArray = types.includes('array') && !types.includes('struct');
  const isOnlyStruct = types.includes('struct') && !types.includes('array');
  if (shapeItem === identity && !shapeStruct && !acceptsZeroAndOne && !isOnlyArray && !isOnlyStruct)
    return identity;
  return (value) => {
    if (isOnlyArray && value instanceof Map && value.size === 0) return [];
    if (isOnlyStruct && Array.isArray(value) && value.length === 0) value = new Map();
    if (Array.isArray(value))
      return shapeItem === identity ? value : value.map((item, index) => shapeChild(index, shapeItem, item));
    if (value instanceof Map) return shapeStruct?.(value) ?? value;
    return acceptsZeroAndOne && (value === 0 || value === 1 || value === 0n || value === 1n)
      ? Boolean(value)
      : value;
  };
}

/** Shapes an item or a member, and adds its index or name to the pointer of any error. */
function shapeChild(step: string | number, shape: Shaper, value: RpcValue): RpcValue {
  try {
    return shape(value);
  } catch (thrown) {
    if (thrown instanceof ShapeError) thrown.pointer = pointerTo('', step) + thrown.pointer;
    throw thrown;
  }
}

/**
 * Wraps a shaper to return null for the `nullIf` value, which may be written as the server sends it or as callers see
 * it.
 */
function orNull(shape: Shaper, none: Json): Shaper {
  const isNone = matcherOf(none);
  return (value) => {
    const shaped = value === null || isNone(value) ? null : shape(value);
    return isNone(shaped) ? null : shaped;
  };
}

/** Creates a test for equality with a `nullIf` value. It does not coerce: `false` does not match 0. */
function matcherOf(json: Json): (value: RpcValue) => boolean {
  const none = presetValue(json, UNTYPED);
  const wanted = valueToJson(none, PLAIN);
  if (isNested(none))
    return (value) => typeOf(value) === typeOf(none) && isDeepStrictEqual(valueToJson(value, PLAIN), wanted);
  return (value) => !isNested(value) && valueToJson(value, PLAIN) === wanted;
}

function valuesShaper(schema: ValueSchema): Shaper {
  const lookUp = createValueLookup(schema, 'wire');
  const mayBeNil = typesOf(schema).includes('nil');
  return (value) => {
    const own = lookUp(value);
    if (own !== undefined) return own;
    if (value === null && mayBeNil) return null;
    const text = isNested(value) ? '' : JSON.stringify(valueToJson(value, PLAIN));
    const found = text && text.length <= MAX_QUOTED_LENGTH ? text : `a value of type ${typeOf(value)}`;
    throw new ShapeError(`Is ${found}, which its "values" do not list.`);
  };
}

function isNumber(value: RpcValue): boolean {
  return typeof value === 'number' || typeof value === 'bigint' || value instanceof RpcDouble;
}

function scalarShaper(pair: TypePair): Shaper {
  const isTime = isEpoch(pair);
  // An epoch time is accepted in any number type, because a server's will outgrow an int in 2038.
  const isOfWireType = isTime ? isNumber : (value: RpcValue) => isOfType(value, pair.wire);
  return (value) => {
    if (value === null) return value;
    if (isNested(value) || !isOfWireType(value)) {
      // Some servers send a field in either type, so the callers' type is accepted too. An epoch time is the exception:
      // callers expect a zone, which a dateTime may lack.
      if (!isTime && isOfType(value, pair.own)) return value;
      throw new ShapeError(`Must be of type ${pair.wire} on the wire, not ${typeOf(value)}.`);
    }
    const shaped = fromWireType(value, pair);
    if (shaped instanceof ConversionFailure) throw new ShapeError(shaped.detail);
    return shaped;
  };
}

function rowShaper(columns: NonNullable<ValueSchema['columns']>): Shaper {
  const cells = columns.map((column) => ({ name: column.name, shape: createShaper(column) }));
  return (value) => {
    if (!Array.isArray(value) || value.length !== cells.length) {
      const found = Array.isArray(value) ? `has ${value.length}` : `is of type ${typeOf(value)}`;
      throw new ShapeError(`Must be a row of ${cells.length} columns, and ${found}.`);
    }
    const row: RpcStruct = new Map();
    cells.forEach(({ name, shape }, index) => row.set(name, shapeChild(name, shape, value[index]!)));
    return row;
  };
}

/** Compiles the keywords about a struct's members. Returns undefined if they would leave every struct unchanged. */
function structShaper(schema: ValueSchema): ((struct: RpcStruct) => RpcStruct) | undefined {
  const { properties = {}, additionalProperties, others } = schema;
  const shapeOther = typeof additionalProperties === 'object' ? createShaper(additionalProperties) : identity;
  const members = Object.entries(properties).map(([name, member]) => ({
    name,
    wireName: member.wireName ?? name,
    shape: createShaper(member),
  }));
  const defaults = Object.entries(properties).flatMap(([name, member]) =>
    member.default === undefined
      ? []
      : { name, value: presetValue(member.default, resultSchemaForCallers(member)) },
  );
  const isPlain = members.every(({ name, wireName, shape }) => name === wireName && shape === identity);
  if (isPlain && shapeOther === identity && !others && defaults.length === 0) return undefined;

  // Maps each name on the wire to the declared members that read it, of which there may be several. A wire member is
  // dropped if the schema uses its name for a member that has another `wireName`.
  const membersByWireName = new Map(
    members
      .flatMap(({ name, wireName }) => [name, wireName])
      .map((key) => [key, members.filter(({ wireName }) => wireName === key)]),
  );
  return (struct) => {
    const shaped: RpcStruct = new Map();
    // Iterating over the keys allocates nothing, unlike pairs or a callback.
    for (const key of struct.keys()) {
      const member = struct.get(key)!;
      const declared = membersByWireName.get(key);
      if (declared) for (const { name, shape } of declared) shaped.set(name, shapeChild(name, shape, member));
      else if (!others) shaped.set(key, shapeChild(key, shapeOther, member));
    }
    for (const { name, value } of defaults) if (!shaped.has(name)) shaped.set(name, value);
    return shaped;
  };
}
