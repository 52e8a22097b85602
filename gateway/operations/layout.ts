import { toWire } from '../json/to-wire.js';
import { valuePairsOf } from '../json/value-map.js';
import { typesOf, type ValueSchema } from '../json/value-schema.js';
import type { FieldError } from '../problems/problem.js';
import { type RpcStruct, type RpcType, type RpcValue, typeOf } from '../xmlrpc/values.js';
import type { Parameter } from './parameter.js';

/**
 * A template for one XML-RPC value of a call. A `hole` is filled with a parameter's value, and an `ifGiven` part is
 * sent only if all the parameters that it `needs` have values.
 */
export type Layout =
  | { kind: 'literal'; value: RpcValue }
  | { kind: 'hole'; param: Parameter }
  | { kind: 'array'; items: Layout[] }
  | { kind: 'struct'; members: [string, Layout][]; flattened?: Parameter }
  | { kind: 'ifGiven'; needs: Parameter[]; inner: Layout };

/** The value of each parameter that has one, before conversion to the upstream's form. */
export type ParameterValues = ReadonlyMap<Parameter, RpcValue>;

/** Returns a parameter's default template: a hole or, for a flattened struct, a struct with a hole for each member. */
export function layoutOf(param: Parameter): Layout {
  if (!param.members) return { kind: 'hole', param };
  return {
    kind: 'struct',
    flattened: param,
    members: param.members.map((member) => [member.schema.wireName ?? member.name, layoutOf(member)]),
  };
}

/** Returns the parameter that fills this whole template, if it is a hole or a flattened struct. */
export function parameterAt(layout: Layout): Parameter | undefined {
  if (layout.kind === 'hole') return layout.param;
  return layout.kind === 'struct' ? layout.flattened : undefined;
}

function needsOf(layout: Layout): Parameter[] {
  return layout.kind === 'ifGiven'
    ? [...layout.needs, ...(layout.inner.kind === 'ifGiven' ? needsOf(layout.inner) : [])]
    : [parameterAt(layout) ?? []].flat();
}

/** Whether this part of a call can be omitted, in a request that is known to have the `given` parameters. */
export function mayBeAbsent(layout: Layout, given: Parameter[] = []): boolean {
  return needsOf(layout).some((param) => param.isOptional && !given.includes(param));
}

/** Lists a template and all those nested in it. */
export function partsOf(layout: Layout): Layout[] {
  if (layout.kind === 'array') return [layout, ...layout.items.flatMap(partsOf)];
  if (layout.kind === 'struct') return [layout, ...layout.members.flatMap(([, member]) => partsOf(member))];
  return layout.kind === 'ifGiven' ? [layout, ...partsOf(layout.inner)] : [layout];
}

/** Lists the XML-RPC types that this part of a call can be sent as. An empty list means any type. */
export function wireTypesOf(layout: Layout): RpcType[] {
  if (layout.kind === 'literal') return [typeOf(layout.value)];
  if (layout.kind === 'ifGiven') return wireTypesOf(layout.inner);
  if (layout.kind !== 'hole') return [layout.kind];
  return wireTypesOfValue(layout.param.schema);
}

/**
 * Lists the XML-RPC types that the upstream uses for a value, after `values` or `wireType`. An empty list means any.
 */
export function wireTypesOfValue(schema: ValueSchema): RpcType[] {
  if (schema.values) return [...new Set(valuePairsOf(schema).map(({ wire }) => typeOf(wire)))];
  return typesOf({ type: schema.wireType ?? schema.type });
}

/** Converts a parameter's value from the form that callers use to the form that the upstream expects. */
export function wireValueOf({ wireSchema }: Parameter, value: RpcValue): RpcValue {
  return wireSchema ? toWire(value, wireSchema) : value;
}

/**
 * Fills a list of templates with values, and adds an error for a value that follows an omitted parameter. The values
 * are inserted as they are, and never interpreted as templates.
 */
export function fillList(items: Layout[], values: ParameterValues, errors: FieldError[]): RpcValue[] {
  const list: RpcValue[] = [];
  let gap: Parameter | undefined;
  for (const item of items) {
    const value = fill(item, values, errors);
    if (value === undefined) gap ??= parameterAt(item);
    else if (!gap) list.push(value);
    else
      errors.push({
        pointer: needsOf(item)[0]?.pointer ?? '',
        detail: `Needs "${gap.name}" to be given too.`,
      });
  }
  return list;
}

function fill(layout: Layout, values: ParameterValues, errors: FieldError[]): RpcValue | undefined {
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
