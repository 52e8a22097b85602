import { createLedgerSpec, type LedgerSpec } from '../../operations/ledger-spec.js';
import { createOperation, type Operation, type OperationContext } from '../../operations/operation.js';
import { checkRoute } from '../../operations/checks/route.js';
import { shapeOf } from '../../operations/route-path.js';
import type { RouteSettings } from '../../operations/schema/route.js';
import { warnOfRoute } from '../../operations/checks/warnings.js';
import type { KeyPath } from '../config.js';
import type { Loading, Source } from '../sources/source.js';

/** A route, and where it was written. */
export interface WrittenRoute {
  settings: RouteSettings;
  locate(path: KeyPath): string;
}

export function writtenAt(routes: RouteSettings[], source: Source, parent: KeyPath): WrittenRoute[] {
  return routes.map((settings, index) => ({
    settings,
    locate: (path) => source.locate([...parent, 'routes', index, ...path]),
  }));
}

export function compileRoutes(
  routes: WrittenRoute[],
  context: Omit<OperationContext, 'complain'>,
  { mistakes, flaws }: Loading,
): { operations: Operation[]; ledgers: LedgerSpec[] } {
  const ledgers: LedgerSpec[] = [];
  const operations: Operation[] = [];
  for (const route of routes) {
    const complain = (path: KeyPath, message: string, isTolerated = false): void =>
      void (isTolerated ? flaws : mistakes).push(`${route.locate(path)}: ${message}`);
    const operation = createOperation(route.settings, { ...context, complain });
    checkRoute(route.settings, operation, complain);
    for (const [path, message] of warnOfRoute(route.settings, operation))
      operation.warnings.push(`${route.locate(path)}: ${message}`);
    operations.forEach((earlier, index) => {
      const clash = findClash(earlier, operation);
      if (clash)
        complain(
          ['route'],
          `Clashes with ${earlier.verb} ${earlier.path} (${routes[index]!.locate([])}): ${clash}.`,
        );
    });
    operations.push(operation);
    const { ledger } = route.settings;
    if (!ledger) continue;
    if (ledgers.some(({ path }) => path === ledger.path))
      complain(['ledger', 'path'], 'Another ledger has this path.');
    ledgers.push(createLedgerSpec(ledger, operation, { ...context, complain }));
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
