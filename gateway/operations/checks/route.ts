import { typesOf } from '../../json/value-schema.js';
import { placeHolderOf } from '../layout.js';
import type { Operation } from '../operation.js';
import { placeholdersOf, RESERVED_SEGMENTS, segmentsOf } from '../route-path.js';
import type { Complain, RouteSettings } from '../schema/route.js';
import { checkSend } from './send.js';

/** Reports the mistakes that lie between the parts of a route. */
export function checkRoute(route: RouteSettings, operation: Operation, complain: Complain): void {
  const { verb, params, fields, layout, result } = operation;
  checkPath(operation, complain);
  checkParams(route, operation, complain);
  checkLowering(operation, complain);
  if (route.send) checkSend(layout, params, complain);
  if (result.name && fields.has(result.name))
    complain(['result', 'name'], 'A parameter has this name already.');
  if (result.contentType && route.status === 204) complain(['status'], 'A 204 has no body to hold the file.');
  if (result.contentType && route.watchMs) complain(['watchMs'], 'A file cannot be watched.');
  if (verb === 'GET' && route.requestBytes) complain(['requestBytes'], 'A GET request has no body.');
  for (const key of ['cacheMs', 'watchMs', 'lowerOnError'] as const) {
    if (verb !== 'GET' && route[key] !== undefined) complain([key], 'Is for GET routes only.');
  }
}

function checkLowering({ layout, lowerAt }: Operation, complain: Complain): void {
  if (lowerAt === undefined) return;
  const schema = layout[lowerAt] && placeHolderOf(layout[lowerAt])?.schema;
  const mayMove = layout.slice(0, lowerAt).some(({ kind }) => kind === 'ifGiven');
  if (!schema || mayMove || schema.wireType || schema.values || typesOf(schema).join() !== 'int')
    complain(['lowerOnError'], "Must name an int parameter that has a fixed place among the method's own.");
}

function checkPath({ path, fields }: Operation, complain: Complain): void {
  const first = segmentsOf(path)[0] ?? '';
  if (RESERVED_SEGMENTS.has(first) || first.startsWith('{')) {
    complain(['route'], `Clashes with the gateway's own routes: a path cannot begin with /${first}.`);
  }
  placeholdersOf(path).forEach((name, index, all) => {
    if (!fields.has(name)) complain(['route'], `{${name}} needs a parameter of that name, without const.`);
    if (all.indexOf(name) < index) complain(['route'], `{${name}} is in the path twice.`);
  });
}

function checkParams({ send, ledger }: RouteSettings, operation: Operation, complain: Complain): void {
  const { params, content } = operation;
  const names = new Set<string>();
  const claim = (name: string, at: (string | number)[]): void => {
    if (names.has(name)) complain(at, `"${name}" is declared twice.`);
    names.add(name);
  };
  params.forEach((param, index) => {
    const { name, members, isOptional, place, from } = param;
    // A preset member is no field, so a login's "user" may stand beside a field of that name.
    for (const member of members?.filter(({ place }) => place !== 'const') ?? [])
      claim(member.name, ['params', index, 'properties', member.name]);
    if (!members) claim(name, ['params', index, 'name']);
    if (!send && !isOptional && params[index - 1]?.isOptional)
      complain(['params', index], 'Parameters go by position, so only the last ones can be optional.');
    if (place === 'content' && param !== content)
      complain(['params', index, 'in'], `"${content!.name}" is the request's whole body already.`);
    const at = ['params', index, from ? 'from' : 'in'];
    if (ledger && (place === 'content' || from === 'caller'))
      complain(at, 'A ledger does not keep this, so a restore could not send it.');
  });
}
