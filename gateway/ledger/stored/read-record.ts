import { valueToJson } from '../../json/value-to-json.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import type { Stored, Tables } from '../../store/store.js';
import { STORED } from '../fields.js';
import type { LedgerRecord, EntryValues } from '../record.js';

const FIRST_HOST = 'firstHost';

export function parseStored<T>(stored: Stored): T {
  return (typeof stored === 'string' ? JSON.parse(stored) : stored) as T;
}

/**
 * The migration from format 1, whose records do not say which fields were left out: those that held the upstream's
 * host were. So that host is noted before the upstream can move, and records are read by it.
 */
export function noteFirstHost({ notes }: Tables, host: string): void {
  if (notes.get(FIRST_HOST) === undefined) notes.set(FIRST_HOST, host);
}

export const readFirstHost = ({ notes }: Tables): string | undefined =>
  notes.get(FIRST_HOST) as string | undefined;

/** A stored record as today's format and today's route have it. */
export function readRecord(spec: LedgerSpec, stored: Stored, firstHost: () => string): LedgerRecord {
  const isComplete = ({ fields, leftOut }: EntryValues): boolean =>
    leftOut !== undefined && spec.defaulted.every(({ name }) => Object.hasOwn(fields, name));

  function complete<T extends EntryValues>(values: T): T {
    // The route has gained these since.
    const gained = spec.defaulted.filter(({ name }) => !Object.hasOwn(values.fields, name));
    const fields = { ...values.fields };
    for (const { name, fallback } of gained) fields[name] = valueToJson(fallback!, STORED);
    const leftOut =
      (values.leftOut as string[] | undefined) ??
      spec.workedOut.filter((name) => values.fields[name] === firstHost());
    return {
      ...values,
      fields,
      leftOut: [...leftOut, ...gained.filter(({ isDefaultFrom }) => isDefaultFrom).map(({ name }) => name)],
    };
  }

  const record = parseStored<LedgerRecord>(stored);
  if (
    (!record.entry || isComplete(record.entry)) &&
    !record.entry?.wanted &&
    record.attempts.every(isComplete)
  )
    return record;
  const entry = record.entry && complete(record.entry);
  return {
    ...record,
    entry: entry?.wanted ? { ...entry, wanted: complete(entry.wanted) } : entry,
    attempts: record.attempts.map(complete),
  };
}
