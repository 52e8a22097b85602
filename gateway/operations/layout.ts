import { toWire } from '../json/to-wire.js';
import { valuePairsOf } from '../json/value-map.js';
import { typesOf, type ValueSchema } from '../json/value-schema.js';
import type { FieldError } from '../problems/problem.js';
import { type RpcStruct, type RpcType, type RpcValue, typeOf } from '../xmlrpc/values.js';
import type { Parameter } from './parameter.js';

/** Where the fields of a request go in its call: a value with holes. */
export type Layout =
  | { kind: 'literal'; value: RpcValue }
  | { kind: 'hole'; param: Parameter }
  | { kind: 'array'; items: Layout[] }
  | { kind: 'struct'; members: [string, Layout][]; flattened?: Parameter }
  | { kind: 'ifGiven'; needs: Parameter[]; inner: Layout };

/** The value of each parameter that has one, as callers see it. */
export type Values = ReadonlyMap<Parameter, RpcValue>;

/** A flattened struct is a struct with a hole for each member. */
export function layoutOf(param: Parameter): Layout {
  if (!param.members) return { kind: 'hole', param };
  return {
    kind: 'struct',
    flattened: param,
    members: param.members.map((member) => [member.schema.wireName ?? member.name, layoutOf(member)]),
  };
}

/** The parameter that stands at this place, if one does. */
export function placeHolderOf(layout: Layout): Parameter | undefined {
  if (layout.kind === 'hole') return layout.param;
  return layout.kind === 'struct' ? layout.flattened : undefined;
}

function needsOf(layout: Layout): Parameter[] {
  return layout.kind === 'ifGiven'
    ? [...layout.needs, ...(layout.inner.kind === 'ifGiven' ? needsOf(layout.inner) : [])]
    : [placeHolderOf(layout) ?? []].flat();
}

/** Whether a request that has the `given` parameters may leave this place empty. */
export function mayBeAbsent(layout: Layout, given: Parameter[] = []): boolean {
  return needsOf(layout).some((param) => param.isOptional && !given.includes(param));
}

/** A layout and every one within it. */
export function partsOf(layout: Layout): Layout[] {
  if (layout.kind === 'array') return [layout, ...layout.items.flatMap(partsOf)];
  if (layout.kind === 'struct') return [layout, ...layout.members.flatMap(([, member]) => partsOf(member))];
  return layout.kind === 'ifGiven' ? [layout, ...partsOf(layout.inner)] : [layout];
}

/** The types that a place may have on the wire. None means any. */
export function wireTypesOf(layout: Layout): RpcType[] {
  if (layout.kind === 'literal') return [typeOf(layout.value)];
  if (layout.kind === 'ifGiven') return wireTypesOf(layout.inner);
  if (layout.kind !== 'hole') return [layout.kind];
  return wireTypesOfValue(layout.param.schema);
}

export function wireTypesOfValue(schema: ValueSchema): RpcType[] {
  if (schema.values) return [...new Set(valuePairsOf(schema).map(({ wire }) => typeOf(wire)))];
  return typesOf({ type: schema.wireType ?? schema.type });
}

export function wireValueOf({ wireSchema }: Parameter, value: RpcValue): RpcValue {
  return wireSchema ? toWire(value, wireSchema) : value;
}

/** Values are put in as they are, and never read as a layout. */
export function fillList(items: Layout[], values: Values, errors: FieldError[]): RpcValue[] {
  const list: RpcValue[] = [];
  let gap: Parameter | undefined;
  for (const item of items) {
    const value = fill(item, values, errors);
    if (value === undefined) gap ??= placeHolderOf(item);
    else if (!gap) list.push(value);
    else
      errors.push({
        pointer: needsOf(item)[0]?.pointer ?? '',
        detail: `Needs "${gap.name}" to be given too.`,
      });
  }
  return list;
}

function fill(layout: Layout, values: Values, errors: FieldError[]): RpcValue | undefined {
  switch (layout.kind) {
    case 'literal':
      return layout.value;
    case 'hole': {
      const value = values.get(layout.param);
      return value === undefined ? undefined : wireValueOf(layout.param, value);
    }
    case 'ifGiven':
      return layout.needs.every((param) => values.has(param))
        ? fill(layout.inner, values, errors)
        : undefined;
    case 'array':
      return fillList(layout.items, values, errors);
    case 'struct': {
      if (layout.flattened && !values.has(layout.flattened)) return undefined;
      const struct: RpcStruct = new Map();
      for (const [name, member] of layout.members) {
        const value = fill(member, values, errors);
        if (value !== undefined) struct.set(name, value);
      }
      return struct;
    }
  }
}
