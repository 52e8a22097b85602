import { typesOf } from '../../json/value-schema.js';
import { parameterAt } from '../layout.js';
import type { Operation } from '../operation.js';
import { placeholdersOf, RESERVED_SEGMENTS, segmentsOf } from '../route-path.js';
import type { ReportMistake, RouteSettings } from '../schema/route.js';
import { checkSend } from './send.js';

/** Reports the mistakes in a route's configuration that involve several settings, which its schema cannot detect. */
export function checkRoute(route: RouteSettings, operation: Operation, report: ReportMistake): void {
  const { verb, params, fields, layout, result } = operation;
  checkPath(operation, report);
  checkParams(route, operation, report);
  checkLowering(operation, report);
  if (route.send) checkSend(layout, params, report);
  if (result.name && fields.has(result.name))
    report(['result', 'name'], 'A parameter has this name already.');
  if (result.contentType && route.status === 204) report(['status'], 'A 204 has no body to hold the file.');
  if (result.contentType && route.watchMs) report(['watchMs'], 'A file cannot be watched.');
  if (verb === 'GET' && route.requestBytes) report(['requestBytes'], 'A GET request has no body.');
  for (const key of ['cacheMs', 'watchMs', 'lowerOnError'] as const) {
    if (verb !== 'GET' && route[key] !== undefined) report([key], 'Is for GET routes only.');
  }
}

function checkLowering({ layout, lowerAt }: Operation, report: ReportMistake): void {
  if (lowerAt === undefined) return;
  const schema = layout[lowerAt] && parameterAt(layout[lowerAt])?.schema;
  const mayMove = layout.slice(0, lowerAt).some(({ kind }) => kind === 'ifGiven');
  if (!schema || mayMove || schema.wireType || schema.values || typesOf(schema).join() !== 'int')
    report(['lowerOnError'], "Must name an int parameter that has a fixed place among the method's own.");
}

function checkPath({ path, fields }: Operation, report: ReportMistake): void {
  const first = segmentsOf(path)[0] ?? '';
  if (RESERVED_SEGMENTS.has(first) || first.startsWith('{')) {
    report(['route'], `Clashes with the gateway's own routes: a path cannot begin with /${first}.`);
  }
  placeholdersOf(path).forEach((name, index, all) => {
    if (!fields.has(name)) report(['route'], `{${name}} needs a parameter of that name, without const.`);
    if (all.indexOf(name) < index) report(['route'], `{${name}} is in the path twice.`);
  });
}

function checkParams({ send, ledger }: RouteSettings, operation: Operation, report: ReportMistake): void {
  const { params, content } = operation;
  const names = new Set<string>();
  const claim = (name: string, at: (string | number)[]): void => {
    if (names.has(name)) report(at, `"${name}" is declared twice.`);
    names.add(name);
  };
  params.forEach((param, index) => {
    const { name, members, isOptional, place, from } = param;
    // Callers cannot set a preset member, so its name, such as a login's "user", may also be used by a field.
    for (const member of members?.filter(({ place }) => place !== 'const') ?? [])
      claim(member.name, ['params', index, 'properties', member.name]);
    if (!members) claim(name, ['params', index, 'name']);
    if (!send && !isOptional && params[index - 1]?.isOptional)
      report(['params', index], 'Parameters go by position, so only the last ones can be optional.');
    if (place === 'content' && param !== content)
      report(['params', index, 'in'], `"${content!.name}" is the request's whole body already.`);
    const at = ['params', index, from ? 'from' : 'in'];
    if (ledger && (place === 'content' || from === 'caller'))
      report(at, 'A ledger does not keep this, so a restore could not send it.');
  });
}
