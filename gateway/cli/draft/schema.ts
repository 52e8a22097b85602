import type { ValueSchema } from '../../json/value-schema.js';
import { pointerTo } from '../../support/json.js';
import { findForbiddenCharacter } from '../../xmlrpc/text.js';
import { isNested, type RpcStruct, type RpcType, type RpcValue, typeOf } from '../../xmlrpc/values.js';
import { hintFor } from './hints.js';
import { reserveUniqueName, toCamelCase } from './names.js';
import { withComment } from './route-yaml.js';

// A struct with more members than this is assumed to be a map whose keys are data.
const MAX_MEMBERS = 500;

/**
 * Infers the narrowest schema that fits all the samples. The samples are the values found at one position, such as the
 * same member in every item of an array, and `name` is that position's name in the API.
 */
export function inferSchema(samples: RpcValue[], use: 'parameter' | 'result', name = ''): ValueSchema {
  const wrapperName = use === 'result' ? findWrapperName(samples) : undefined;
  if (wrapperName !== undefined) {
    const contents = samples.map((sample) => (sample as RpcStruct).get(wrapperName)!);
    const inner = inferSchema(contents, use, name);
    // Assigning it again keeps `pick` as the first key, where a reader expects it.
    return Object.assign({ pick: '' }, inner, { pick: pointerTo('', wrapperName) + (inner.pick ?? '') });
  }

  const items = samples.filter((sample) => Array.isArray(sample)).flat();
  const structs = samples.filter((sample) => sample instanceof Map);
  const schema: ValueSchema = {
    type: mergeTypes(samples),
    ...(items.length > 0 && { items: inferSchema(items, use, name) }),
    ...inferMembers(structs, use),
  };
  return use === 'result' ? withComment(schema, hintFor(samples, name)) : schema;
}

/** Returns the member's name if every sample is a mere wrapper: a struct whose only member is a list or a struct. */
function findWrapperName(samples: RpcValue[]): string | undefined {
  const [first] = samples;
  const [name] = first instanceof Map ? first.keys() : [];
  if (name === undefined || isId(name)) return undefined;
  const isWrapper = (sample: RpcValue): boolean =>
    sample instanceof Map && sample.size === 1 && isNested(sample.get(name) ?? null);
  return samples.every(isWrapper) ? name : undefined;
}

function isId(name: string): boolean {
  return /^(?:\d+|[\da-f-]{32,})$/i.test(name);
}

function mergeTypes(samples: RpcValue[]): ValueSchema['type'] {
  const types = new Set<RpcType>(samples.map(typeOf));
  // Servers pick the narrowest type that holds a number.
  if (types.has('i8') || types.has('double')) types.delete('int');
  const mayBeNil = types.delete('nil');
  if (types.size === 0) return 'any';
  if (mayBeNil) types.add('nil');
  return types.size === 1 ? [...types][0] : [...types];
}

function inferMembers(structs: RpcStruct[], use: 'parameter' | 'result'): ValueSchema {
  const samplesByName = new Map<string, RpcValue[]>();
  for (const [wireName, member] of structs.flatMap((struct) => [...struct])) {
    if (!samplesByName.has(wireName)) samplesByName.set(wireName, []);
    samplesByName.get(wireName)!.push(member);
  }
  const wireNames = [...samplesByName.keys()];
  if (wireNames.length === 0) return {};
  if (wireNames.every(isId) || wireNames.length > MAX_MEMBERS)
    return { additionalProperties: inferSchema([...samplesByName.values()].flat(), use) };

  // A renamed member must not take a name that the server uses for another member.
  const taken = new Set(wireNames);
  const members = [...samplesByName]
    .filter(([wireName]) => !findForbiddenCharacter(wireName))
    .map(([wireName, samples]) => {
      const preferred = wireName && (toCamelCase(wireName) || 'member');
      const name = preferred === wireName ? wireName : reserveUniqueName(preferred, taken);
      const schema = { ...(name !== wireName && { wireName }), ...inferSchema(samples, use, name) };
      return { name, schema, isRequired: samples.length === structs.length };
    });
  const required = members.filter(({ isRequired }) => isRequired).map(({ name }) => name);
  return {
    ...(use === 'parameter' && { additionalProperties: false }),
    ...(required.length > 0 && { required }),
    properties: Object.fromEntries(members.map(({ name, schema }) => [name, schema])),
  };
}
