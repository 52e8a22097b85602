import { columnsOf, ENTRY_MEMBERS, type LedgerSpec } from '../../operations/ledger-spec.js';
import type { Operation } from '../../operations/operation.js';
import { isRequired, type Parameter } from '../../operations/parameter.js';
import { didYouMean, simplifyName } from '../../support/suggest.js';
import { findRowLimit, type FileLimits, quoted, type RowLimit, rowsProblem } from './rows.js';

/**
 * What a column of a file holds: a field or label, the upstream's name, a whole destination address, or nothing used.
 */
export type FileColumn = Pick<Parameter, 'name' | 'schema'> | 'upstream' | 'destination' | 'ignored';

/** The columns that a file for these ledgers may have. It is plain data, so that the workbook reader can be sent it. */
export interface KnownColumns extends RowLimit {
  /** The columns by simplified heading, with the caller's mappings applied. Look them up with `findColumn`. */
  byHeading: Map<string, FileColumn>;
  /** The names of the fields and labels. */
  names: string[];
  labels: Set<string>;
  /** Every column that a heading can be mapped to. */
  targets: string[];
  /** The fields that every ledger requires. */
  required: string[];
  /** The fields that a `destination` stands for. */
  playlist: LedgerSpec['playlist'];
}

/**
 * Collects the columns that a file for these ledgers may have. `mappings` such as `Station=name` add the file's own
 * headings. Throws a Problem if a mapping is invalid.
 */
export function createColumns(
  specs: LedgerSpec[],
  limits: FileLimits,
  mappings: string[] = [],
): KnownColumns {
  const fields = columnsOf(specs);
  const playlist = specs.find((spec) => spec.playlist)?.playlist;
  const byName = new Map<string, FileColumn>();
  for (const name of [...ENTRY_MEMBERS, ...specs.flatMap(({ idName }) => idName ?? [])])
    byName.set(simplifyName(name), 'ignored');
  // `wanted` is valid only as an object in an item of a listing, so it is not a column to ignore.
  byName.delete('wanted');
  byName.set('upstream', 'upstream').set('appliance', 'upstream');
  if (playlist) byName.set('destination', 'destination');
  for (const { name, schema } of fields) byName.set(simplifyName(name), { name, schema });
  const names = fields.map(({ name }) => name);
  const targets = [...new Set([...names, ...(playlist ? ['destination'] : []), 'upstream'])];
  return {
    byHeading: new Map([...byName, ...readMappings(mappings, byName, targets)]),
    names,
    targets,
    labels: new Set(specs.flatMap(({ labels }) => [...labels.keys()])),
    required: names.filter((name) => specs.every(({ operation }) => requires(operation, name))),
    playlist,
    ...findRowLimit(specs.length, limits),
  };
}

/** Reads mappings such as `Station=name`, or `Satellite=` to ignore a column. A heading may itself contain `=`. */
function readMappings(
  mappings: string[],
  byName: Map<string, FileColumn>,
  names: string[],
): Map<string, FileColumn> {
  const mapped = new Map<string, FileColumn>();
  for (const mapping of mappings) {
    const refuse = (detail: string): Error =>
      rowsProblem([{ pointer: '/column', detail: `The column mapping ${quoted(mapping)} ${detail}` }]);
    const [, heading, name] = /^(.*)=([^=]*)$/s.exec(mapping) ?? [];
    if (heading === undefined || name === undefined)
      throw refuse('has no "=". Write HEADING=COLUMN, or HEADING= to ignore a column.');
    const column = name.trim() === '' ? 'ignored' : byName.get(simplifyName(name));
    if (!column)
      throw refuse(`names no column.${didYouMean(name, names) || ` The columns are ${names.join(', ')}.`}`);
    if ((mapped.get(simplifyName(heading)) ?? column) !== column)
      throw refuse('contradicts an earlier one for the same heading.');
    mapped.set(simplifyName(heading), column);
  }
  return mapped;
}

function requires({ fields }: Operation, name: string): boolean {
  return fields.has(name) && isRequired(fields.get(name)!);
}

/** Returns the column that a heading names, ignoring case and separators, or undefined if it names none. */
export function findColumn({ byHeading }: KnownColumns, heading: string): FileColumn | undefined {
  return heading.length > 1000 ? undefined : byHeading.get(simplifyName(heading));
}

export function columnName(column: FileColumn): string {
  return typeof column === 'string' ? column : column.name;
}

/** Returns the names of the required fields that the given columns do not supply. */
export function findMissingFields(
  { required, playlist }: KnownColumns,
  given: (FileColumn | undefined)[],
): string[] {
  const names = given.flatMap((column) => {
    if (column === 'destination') return [playlist!.host, playlist!.port, playlist!.rtp];
    return typeof column === 'object' ? column.name : [];
  });
  return required.filter((name) => !names.includes(name));
}

/** Returns the error text for an unknown heading, with the closest column name or else a list of all of them. */
export function describeUnknownColumn(heading: string, { names }: KnownColumns): string {
  return `Is not a known column.${didYouMean(heading.slice(0, 100), names) || ` The columns are ${names.join(', ')}.`}`;
}
