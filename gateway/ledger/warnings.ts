import type { Parameter } from '../operations/parameter.js';
import type { JsonObject } from '../support/json.js';
import type { Placed } from './bind-rows.js';
import { findChanges, identify } from './fields.js';
import { isMulticast } from './files/playlist.js';
import type { Listed } from './ledger.js';
import { nameChanges, nameEntry, nameSome, oneLine } from './names.js';
import type { Existing, Step } from './plan.js';
import type { Values } from './record.js';
import { wantedOf } from './rules.js';

/** A row, or an entry that stays beside the rows. */
interface Item extends Values, Placed {
  place?: string;
}

const MAX_WARNINGS = 100;
/** With fewer, nothing says which kind of address is the odd one. */
const LEAST_MULTICAST = 2;

/** What looks wrong in the line-up as the rows would leave it. Each warning is about at least one row. */
export function findWarnings(site: Existing[], steps: Step[], pruned: Listed[]): string[] {
  const gone = new Set([...pruned, ...steps.map(({ before }) => before)]);
  const items: Item[] = [
    ...steps.map(({ upstream, spec, entry, row }) => ({
      upstream,
      spec,
      ...wantedOf(entry),
      place: row.place,
    })),
    ...site.flatMap(({ upstream, spec, entries }) =>
      entries.filter((entry) => !gone.has(entry)).map((entry) => ({ upstream, spec, ...wantedOf(entry) })),
    ),
  ];
  const name = (item: Item): string =>
    `${item.place?.replace(/^Row/, 'row') ?? `the entry ${nameEntry(item)}`}${site.length > 1 ? ` on "${item.upstream}"` : ''}`;
  const warnings = [
    ...findRepeats(items, name),
    ...site.flatMap(({ upstream }) => findLoneUnicast(items.filter((item) => item.upstream === upstream))),
    ...steps.flatMap(findWithdrawal),
  ];
  if (warnings.length <= MAX_WARNINGS) return warnings;
  return [...warnings.slice(0, MAX_WARNINGS), `There are ${warnings.length - MAX_WARNINGS} more warnings.`];
}

function findRepeats(items: Item[], name: (item: Item) => string): string[] {
  const groups = new Map<string, { columns: Parameter[]; items: Item[] }>();
  const valuesOf = ({ fields, labels }: Item): JsonObject => ({ ...labels, ...fields });
  for (const item of items) {
    const { distinct, playlist, operation } = item.spec;
    const values = valuesOf(item);
    const destination = playlist && [
      operation.fields.get(playlist.host)!,
      operation.fields.get(playlist.port)!,
    ];
    for (const columns of destination ? [...distinct, destination] : distinct) {
      if (!columns.every((column) => Object.hasOwn(values, column.name))) continue;
      const names = columns.map((column) => column.name).join();
      // A viewer has one set of numbers, and a network one set of addresses, however many upstreams serve them.
      const isSiteWide = columns === destination || names === 'number';
      const identity = `${isSiteWide ? '' : item.upstream} ${names} ${identify(columns, values)}`;
      const group = groups.get(identity);
      if (!group) groups.set(identity, { columns, items: [item] });
      else if (group.items.at(-1) !== item) group.items.push(item);
    }
  }
  return [...groups.values()]
    .filter(({ items: sharers }) => sharers.length > 1 && sharers[0]!.place)
    .map(({ columns, items: sharers }) => {
      const shared = columns.map(
        (column) => `${column.name} ${oneLine(valuesOf(sharers[0]!)[column.name]).slice(0, 60)}`,
      );
      return `${nameSome(sharers, name).replace(/^r/, 'R')} have the same ${shared.join(' and ')}.`;
    });
}

/** 139.1.1.5 for 239.1.1.5 sends a stream to a stranger. */
function findLoneUnicast(items: Item[]): string[] {
  const playlist = items[0]?.spec.playlist;
  if (!playlist) return [];
  const unicast = items.filter(({ fields }) => !isMulticast(oneLine(fields[playlist.host])));
  const [lone] = unicast;
  if (unicast.length !== 1 || items.length <= LEAST_MULTICAST || !lone!.place) return [];
  return [
    `${lone!.place}: ${oneLine(lone!.fields[playlist.host])} is not a multicast address, and all the others are. Check it for a typing mistake.`,
  ];
}

function findWithdrawal({ spec, row, before, entry }: Step): string[] {
  if (!before?.wanted || entry.wanted) return [];
  return [
    `${row.place} matches what was sent, so it withdraws what was waiting: ${nameChanges(findChanges(spec, before, before.wanted))}.`,
  ];
}
