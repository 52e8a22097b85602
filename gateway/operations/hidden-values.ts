import { walkSchema } from '../json/schema-tree.js';
import { hiddenPresetsOf } from '../json/to-wire.js';
import type { ValueSchema } from '../json/value-schema.js';
import type { RpcValue } from '../xmlrpc/values.js';
import { type Layout, partsOf, wireValueOf } from './layout.js';
import type { RouteSettings } from './schema/route.js';

/**
 * Lists the constants in a route's calls, so that they can be redacted if a fault quotes them. A `send` literal that
 * the route also declares as a name is excluded: it is not secret, and a fault would be unreadable without it.
 */
export function listHiddenValues(route: RouteSettings, layout: Layout[]): RpcValue[] {
  const names = listDeclaredNames(route);
  return layout.flatMap(partsOf).flatMap((part) => {
    if (part.kind === 'literal') return names.has(part.value) ? [] : [part.value];
    if (part.kind !== 'hole') return [];
    const { param } = part;
    if (param.place === 'const' && param.fallback !== undefined) return [wireValueOf(param, param.fallback)];
    return param.wireSchema ? hiddenPresetsOf(param.wireSchema) : [];
  });
}

function listDeclaredNames({ params, result }: RouteSettings): Set<unknown> {
  const roots: ValueSchema[] = typeof result === 'string' ? params : [...params, result];
  const schemas = roots.flatMap((root) => [...walkSchema(root)].map(([schema]) => schema));
  return new Set([
    ...params.map(({ name }) => name),
    ...schemas.flatMap(({ wireName, properties = {}, columns = [] }) => [
      wireName,
      ...Object.keys(properties),
      ...columns.map(({ name }) => name),
    ]),
  ]);
}
