import { type Layout, mayBeAbsent, partsOf, placeHolderOf } from '../layout.js';
import type { Parameter } from '../parameter.js';
import { below, type Complain } from '../schema/route.js';

/** Reports each parameter that `send` leaves unused, or whose absence would shift other values. */
export function checkSend(send: Layout[], params: Parameter[], complain: Complain): void {
  const root: Layout = { kind: 'array', items: send };
  const used = new Set(partsOf(root).map(placeHolderOf));
  const unused = (name: string): string =>
    `"${name}" is not sent. Give it a place in "send": { $param: ${name} }.`;
  params.forEach((param, index) => {
    if (!param.members && !used.has(param)) complain(['params', index], unused(param.name));
    for (const member of param.members ?? []) {
      if (!used.has(member)) complain(['params', index, 'properties', member.name], unused(member.name));
    }
  });
  checkShifts(root, [], below(complain, 'send'));
}

function checkShifts(layout: Layout, given: Parameter[], complain: Complain): void {
  if (layout.kind === 'ifGiven')
    checkShifts(layout.inner, [...given, ...layout.needs], below(complain, '$ifGiven'));
  if (layout.kind === 'struct') {
    for (const [name, member] of layout.members) checkShifts(member, given, below(complain, name));
  }
  if (layout.kind !== 'array') return;
  const lastSure = layout.items.findLastIndex((item) => !mayBeAbsent(item, given));
  layout.items.forEach((item, index) => {
    const param = placeHolderOf(item);
    if (param && index < lastSure && mayBeAbsent(item, given)) {
      complain(
        [index],
        `"${param.name}" is optional, and without it the values after it would shift. Give it a default, or use $ifGiven.`,
      );
    }
    checkShifts(item, given, below(complain, index));
  });
}
