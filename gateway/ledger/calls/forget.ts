import { Problem, validationProblem } from '../../problems/problem.js';
import { readKey } from '../bind.js';
import { keyOf } from '../fields.js';
import type { Ledger, Listed } from '../ledger.js';
import type { Entry } from '../record.js';
import { currentEntry } from '../rules.js';
import { forget } from '../stored/transactions.js';

export const FORGOTTEN =
  'The entry is forgotten. This stops nothing: whatever runs on the upstream goes on running.';

/** Finds an entry by the texts of its key, also one that is stored under the key that the ledger had before. */
export async function findEntry(ledger: Ledger, texts: string[]): Promise<Listed> {
  const { spec, upstream } = ledger;
  const { key, errors } = readKey(spec, texts);
  const record = await ledger.update((records) => records.read(key));
  if (record) return { ...currentEntry(spec, record)!, key, upstream, spec };

  // A field that an older entry lacks matches any text.
  const given = Object.fromEntries(
    (JSON.parse(key) as string[]).map((value, at) => [spec.key[at]!.name, value]),
  );
  const isOlder = ({ key: stored, fields }: Listed): boolean =>
    stored !== keyOf(spec, fields) && spec.key.every(({ isEchoed }) => isEchoed);
  const older = (await ledger.list()).find(
    (entry) => isOlder(entry) && keyOf(spec, { ...given, ...entry.fields }) === key,
  );
  if (older) return older;
  throw errors.length > 0 ? validationProblem(errors) : missingEntry(ledger);
}

export function missingEntry({ spec }: Ledger): Problem {
  return new Problem('not-found', `There is no such entry. GET ${spec.path} lists them.`);
}

export async function forgetEntry(ledger: Ledger, key: string, by: string): Promise<Entry | undefined> {
  const entry = await ledger.update((records) => forget(records, records.read(key), by));
  recall(ledger, key);
  return entry;
}

/** A call for this key that still waits for its turn must not leave as it is. */
export function recall({ queued }: Ledger, key: string): void {
  for (const turn of queued) if (turn.key === key) turn.isRecalled = true;
}
