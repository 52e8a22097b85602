import { walkSchema } from '../../json/schema-tree.js';
import { mayBeAbsent } from '../layout.js';
import type { Operation } from '../operation.js';
import { findUrlObstacle } from '../place.js';
import type { RouteSettings } from '../schema/route.js';

type RouteWarning = [path: (string | number)[], message: string];

/** Yields a warning for each setting of a route that is valid, but probably does not do what its author intended. */
export function* findRouteWarnings(
  route: RouteSettings,
  { params, layout }: Operation,
): Iterable<RouteWarning> {
  for (const [index, settings] of route.params.entries()) {
    const param = params[index]!;
    if (param.place === 'const') continue;
    for (const [{ properties, additionalProperties }, path] of walkSchema(settings, ['params', index])) {
      const isFlattened = param.members !== undefined && path.length === 2;
      const onlyValidates = path.includes('anyOf') || path.includes('oneOf');
      if (properties && additionalProperties === undefined && !isFlattened && !onlyValidates)
        yield [
          path,
          'Passes undeclared members on to the upstream. Set "additionalProperties" to false, or to true if that is meant.',
        ];
    }
    for (const { name, place, schema } of param.members ?? [param]) {
      const obstacle = place === 'query' && findUrlObstacle(schema);
      if (obstacle) yield [['params', index], `"${name}" cannot be given in a query. ${obstacle}`];
    }
  }
  const lastAlwaysSent = layout.findLastIndex((item) => !mayBeAbsent(item));
  for (const [index, item] of layout.slice(0, Math.max(0, lastAlwaysSent)).entries()) {
    if (item.kind === 'ifGiven' && mayBeAbsent(item))
      yield [
        ['send', index],
        `Without ${item.needs.map(({ name }) => `"${name}"`).join(' or ')}, the method's later parameters shift.`,
      ];
  }
}
