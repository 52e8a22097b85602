import { someSchema } from '../json/schema-tree.js';
import { isSecret } from '../json/value-schema.js';
import { valueToJson } from '../json/value-to-json.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { Stored, Tables } from '../store/store.js';
import { STORED } from './fields.js';
import type { LedgerRecord, Values } from './record.js';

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

export const readFirstHost = ({ notes }: Tables): Stored | undefined => notes.get(FIRST_HOST);

/** A stored record as today's format and today's route have it. */
export function readRecord(
  spec: LedgerSpec,
  stored: Stored,
  firstHost: () => Stored | undefined,
): LedgerRecord {
  function complete<T extends Values>(values: T): T {
    let { fields, leftOut } = values as Omit<Values, 'leftOut'> & Partial<Values>;
    leftOut ??= spec.workedOut.filter((name) => fields[name] === firstHost());
    for (const { name, fallback, isEchoed, isDefaultFrom, schema } of spec.operation.fields.values()) {
      if (Object.hasOwn(fields, name) || fallback === undefined || !isEchoed) continue;
      if (someSchema(schema, (inner) => isSecret(inner, 'default'))) continue;
      // The route has gained this field since.
      fields = { ...fields, [name]: valueToJson(fallback, STORED) };
      if (isDefaultFrom) leftOut = [...leftOut, name];
    }
    return fields === values.fields && leftOut === values.leftOut ? values : { ...values, fields, leftOut };
  }

  const record = parseStored<LedgerRecord>(stored);
  const entry = record.entry && complete(record.entry);
  return {
    ...record,
    entry: entry?.wanted ? { ...entry, wanted: complete(entry.wanted) } : entry,
    attempts: record.attempts.map(complete),
  };
}
