import { type Layout, mayBeAbsent, partsOf, parameterAt } from '../layout.js';
import type { Parameter } from '../parameter.js';
import { below, type ReportMistake } from '../schema/route.js';

/**
 * Validates a route's `send` template. It reports each parameter that is unused, or whose absence would shift others.
 */
export function checkSend(send: Layout[], params: Parameter[], report: ReportMistake): void {
  const root: Layout = { kind: 'array', items: send };
  const used = new Set(partsOf(root).map(parameterAt));
  const unused = (name: string): string =>
    `"${name}" is not sent. Give it a place in "send": { $param: ${name} }.`;
  params.forEach((param, index) => {
    if (!param.members && !used.has(param)) report(['params', index], unused(param.name));
    for (const member of param.members ?? []) {
      if (!used.has(member)) report(['params', index, 'properties', member.name], unused(member.name));
    }
  });
  checkShifts(root, [], below(report, 'send'));
}

function checkShifts(layout: Layout, given: Parameter[], report: ReportMistake): void {
  if (layout.kind === 'ifGiven')
    checkShifts(layout.inner, [...given, ...layout.needs], below(report, '$ifGiven'));
  if (layout.kind === 'struct') {
    for (const [name, member] of layout.members) checkShifts(member, given, below(report, name));
  }
  if (layout.kind !== 'array') return;
  const lastAlwaysSent = layout.items.findLastIndex((item) => !mayBeAbsent(item, given));
  layout.items.forEach((item, index) => {
    const param = parameterAt(item);
    if (param && index < lastAlwaysSent && mayBeAbsent(item, given)) {
      report(
        [index],
        `"${param.name}" is optional, and without it the values after it would shift. Give it a default, or use $ifGiven.`,
      );
    }
    checkShifts(item, given, below(report, index));
  });
}
