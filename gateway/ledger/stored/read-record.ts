import { valueToJson } from '../../json/value-to-json.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import type { Stored, LedgerTables } from '../../store/store.js';
import { STORED_FORM } from '../fields.js';
import type { LedgerRecord, EntryValues } from '../record.js';

const FIRST_HOST = 'firstHost';

/** Returns a stored value as an object, whether the store kept the object or its JSON. */
export function parseStored<T>(stored: Stored): T {
  return (typeof stored === 'string' ? JSON.parse(stored) : stored) as T;
}

/**
 * Stores the upstream's host the first time that a ledger is opened. Records of format 1 do not say which fields were
 * omitted, so a field that equals this host is taken as omitted. It must be stored before the upstream moves.
 */
export function noteFirstHost({ notes }: LedgerTables, host: string): void {
  if (notes.get(FIRST_HOST) === undefined) notes.set(FIRST_HOST, host);
}

/** Returns the host that `noteFirstHost` stored. */
export const readFirstHost = ({ notes }: LedgerTables): string | undefined =>
  notes.get(FIRST_HOST) as string | undefined;

/**
 * Parses a stored record, migrates it to the current format, and fills in the defaults of fields that the route has
 * gained since.
 */
export function readRecord(spec: LedgerSpec, stored: Stored, firstHost: () => string): LedgerRecord {
  const isComplete = ({ fields, leftOut }: EntryValues): boolean =>
    leftOut !== undefined && spec.defaulted.every(({ name }) => Object.hasOwn(fields, name));

  function complete<T extends EntryValues>(values: T): T {
    // The route has gained these since.
    const gained = spec.defaulted.filter(({ name }) => !Object.hasOwn(values.fields, name));
    const fields = { ...values.fields };
    for (const { name, fallback } of gained) fields[name] = valueToJson(fallback!, STORED_FORM);
    const leftOut =
      (values.leftOut as string[] | undefined) ??
      spec.computedDefaults.filter((name) => values.fields[name] === firstHost());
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
