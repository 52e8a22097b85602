import type { OperationContext } from '../../operations/create-parameter.js';
import { createLedgerSpec, type LedgerSpec } from '../../operations/ledger-spec.js';
import { createOperation, type Operation } from '../../operations/operation.js';
import { checkRoute } from '../../operations/checks/route.js';
import { shapeOf } from '../../operations/route-path.js';
import type { ReportMistake, RouteSettings } from '../../operations/schema/route.js';
import { findRouteWarnings } from '../../operations/checks/warnings.js';
import type { Location } from '../sources/location.js';

/** A route's settings, with the location in the config or profile where they were written. */
export interface WrittenRoute {
  settings: RouteSettings;
  location: Location;
}

/** Pairs each route with its location in the `routes` list under `parent`. */
export function writtenAt(routes: RouteSettings[], parent: Location): WrittenRoute[] {
  return routes.map((settings, index) => ({ settings, location: parent.at('routes', index) }));
}

/**
 * Builds the operations and ledger specs of an upstream's routes. Invalid or conflicting routes are reported as errors
 * at their locations.
 */
export function compileRoutes(
  routes: WrittenRoute[],
  context: Omit<OperationContext, 'reportMistake'>,
): { operations: Operation[]; ledgers: LedgerSpec[] } {
  const ledgers: LedgerSpec[] = [];
  const operations: Operation[] = [];
  for (const { settings, location } of routes) {
    const reportMistake: ReportMistake = (path, ...rest) => location.at(...path).reportError(...rest);
    const operation = createOperation(settings, { ...context, reportMistake });
    checkRoute(settings, operation, reportMistake);
    for (const [path, message] of findRouteWarnings(settings, operation))
      operation.warnings.push(`${location.at(...path).place}: ${message}`);
    operations.forEach((earlier, index) => {
      const clash = findClash(earlier, operation);
      if (!clash) return;
      const other = `${earlier.verb} ${earlier.path} (${routes[index]!.location.place})`;
      reportMistake(['route'], `Clashes with ${other}: ${clash}.`);
    });
    operations.push(operation);
    const { ledger } = settings;
    if (!ledger) continue;
    if (ledgers.some(({ path }) => path === ledger.path))
      reportMistake(['ledger', 'path'], 'Another ledger has this path.');
    ledgers.push(createLedgerSpec(ledger, operation, { ...context, reportMistake }));
  }
  return { operations, ledgers };
}

function findClash(a: Operation, b: Operation): string | undefined {
  if (a.docs.operationId && a.docs.operationId === b.docs.operationId)
    return 'they have the same operationId';
  if (shapeOf(a.path) !== shapeOf(b.path)) return undefined;
  if (a.verb === b.verb) return 'they match the same requests';
  return a.path === b.path ? undefined : 'one path must have one set of parameter names';
}
