import { isOfType, typesOf, type ValueSchema } from '../json/value-schema.js';
import { isHost } from '../support/hosts.js';
import type { RpcValue } from '../xmlrpc/values.js';

// Ajv takes longer to load than Node takes to start, and needs a JSON copy of each value that it checks. The commonest
// limits cannot fail to compile and can be checked in place, so for them Ajv is needed only when a value is in doubt.

/** True means that the value fits its schema. False means only that Ajv must decide. */
type QuickCheck = (value: RpcValue) => boolean;

const NOT_A_LIMIT = new Set([
  'type',
  'title',
  'description',
  'default',
  'example',
  'wireName',
  'wireType',
  'values',
  'secretKeywords',
]);

/** The keywords of a schema that restrict a value beyond its type. */
export function limitsOf(schema: ValueSchema): string[] {
  return Object.keys(schema).filter((keyword) => !NOT_A_LIMIT.has(keyword));
}

/** Returns undefined if the schema, or one inside it, has a limit that only Ajv can check. */
export function createQuickCheck(schema: ValueSchema): QuickCheck | undefined {
  const meetsLimits = checkOfLimits(schema);
  const types = typesOf(schema);
  if (!meetsLimits || types.length === 0) return meetsLimits;
  return (value) => {
    for (const type of types) if (isOfType(value, type)) return meetsLimits(value);
    return false;
  };
}

function checkOfLimits(schema: ValueSchema): QuickCheck | undefined {
  const { type, minimum = -Infinity, maximum = Infinity, maxLength = Infinity, format, items } = schema;
  const limits = limitsOf(schema);
  const hasOnly = (...keywords: string[]): boolean => limits.every((limit) => keywords.includes(limit));
  if (limits.length === 0) return () => true;
  if (type === 'int' && hasOnly('minimum', 'maximum'))
    return (value) => typeof value === 'number' && value >= minimum && value <= maximum;
  if (type === 'string' && hasOnly('maxLength'))
    return (value) => typeof value === 'string' && value.length <= maxLength;
  if (type === 'string' && hasOnly('format') && format === 'host')
    return (value) => typeof value === 'string' && isHost(value);
  if (hasOnly('enum')) {
    const choices = new Set<unknown>(schema.enum);
    return (value) => choices.has(value);
  }
  if (items && hasOnly('items')) {
    const checkItem = createQuickCheck(items);
    return checkItem && ((value) => value === null || (Array.isArray(value) && value.every(checkItem)));
  }
  return hasOnly('properties', 'required', 'additionalProperties') ? checkOfStruct(schema) : undefined;
}

function checkOfStruct({
  properties = {},
  required = [],
  additionalProperties = true,
}: ValueSchema): QuickCheck | undefined {
  const checks = new Map(
    Object.entries(properties).map(([name, member]) => [name, createQuickCheck(member)]),
  );
  if (typeof additionalProperties === 'object' || [...checks.values()].includes(undefined)) return undefined;
  return (value) => {
    if (!(value instanceof Map)) return value === null;
    for (const name of required) if (!value.has(name)) return false;
    for (const name of value.keys())
      if (!(checks.get(name)?.(value.get(name)!) ?? additionalProperties)) return false;
    return true;
  };
}
