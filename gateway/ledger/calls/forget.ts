import { Problem, validationProblem } from '../../problems/problem.js';
import { readKey } from '../bind.js';
import { keyOf } from '../fields.js';
import type { Ledger, LedgerContents, Listed } from '../ledger.js';
import { withContents } from '../list-together.js';
import type { Entry } from '../record.js';
import { currentEntry } from '../rules.js';
import { excessOf } from '../sizes.js';
import type { Records } from '../stored/records.js';
import { forget, markStopped, readCurrent } from '../stored/transactions.js';

export const FORGOTTEN =
  'The entry is forgotten. This stops nothing: whatever runs on the upstream goes on running.';

export const STOPPED = 'The entry is recorded as stopped, and has left the list to stop.';

/** Finds an entry by the texts of its key, also one that is stored under the key that the ledger had before. */
export async function findEntry(
  ledger: Ledger,
  texts: string[],
  list: keyof LedgerContents = 'entries',
): Promise<Listed> {
  const { spec, upstream } = ledger;
  const { key, errors } = readKey(spec, texts);
  const record = await ledger.read((records) => records.read(key));
  if (record && (record.removed ? 'toStop' : 'entries') === list)
    return { ...currentEntry(spec, record)!, key, upstream, spec, removed: record.removed };

  // A field that an older entry lacks matches any text.
  const given = Object.fromEntries(
    (JSON.parse(key) as string[]).map((value, at) => [spec.key[at]!.name, value]),
  );
  const isOlder = ({ key: stored, fields }: Listed): boolean =>
    stored !== keyOf(spec, fields) && spec.key.every(({ isEchoed }) => isEchoed);
  const older = await withContents(ledger, (contents) =>
    contents[list].find((entry) => isOlder(entry) && keyOf(spec, { ...given, ...entry.fields }) === key),
  );
  if (older) return older;
  throw errors.length > 0 ? validationProblem(errors) : missingEntry(ledger, list);
}

export function missingEntry({ spec }: Ledger, list: keyof LedgerContents = 'entries'): Problem {
  const where = list === 'toStop' ? ' on the list to stop' : '';
  return new Problem('not-found', `There is no such entry${where}. GET ${spec.path} lists them.`);
}

/** Moves an entry to the list to stop. Returns undefined if it is gone already, or if `mayForget` says no. */
export async function forgetEntry(
  ledger: Ledger,
  key: string,
  by: string,
  mayForget: (records: Records) => boolean = () => true,
): Promise<Entry | undefined> {
  const entry = await ledger.update((records) => (mayForget(records) ? forget(records, key, by) : undefined));
  recall(ledger, key);
  return entry;
}

/** Records that someone has stopped a removed entry. Returns undefined if it is not on the list to stop. */
export function confirmStopped(ledger: Ledger, key: string, by: string): Promise<Entry | undefined> {
  return ledger.update((records) => {
    const record = readCurrent(records, key);
    return record?.removed && markStopped(records, record, by);
  });
}

/**
 * Drops the oldest entries of the list to stop until it is within the ledger's limits. It follows a removal, which
 * has succeeded by then, so a failure here is left for the next removal to make up for. `isReserved` says that
 * the caller's reservation covers the ledger's contents already.
 */
export async function trimToStop(ledger: Ledger, { isReserved = false } = {}): Promise<void> {
  const { ledgerEntries, ledgerCharacters } = ledger.config.limits;
  try {
    let { count, excess } = await ledger.read((records) => records.toStopSize());
    const isOverLimit = (): boolean => count > ledgerEntries || excess > ledgerCharacters;
    if (!isOverLimit()) return;
    const findOldest = ({ toStop }: LedgerContents): string[] => {
      const keys: string[] = [];
      for (const entry of toStop.toSorted((a, b) => a.removed!.at - b.removed!.at)) {
        if (!isOverLimit()) break;
        count--;
        excess -= excessOf(entry);
        keys.push(entry.key);
      }
      return keys;
    };
    const oldest = isReserved ? findOldest(await ledger.contents()) : await withContents(ledger, findOldest);
    await Promise.all(oldest.map((key) => ledger.update((records) => drop(records, key))));
  } catch {
    // See above.
  }
}

function drop(records: Records, key: string): void {
  const record = records.read(key);
  if (record?.removed) records.write(record, { key, attempts: [] });
}

/** A call for this key that is still in the queue must not be sent as it is. */
export function recall({ queued }: Ledger, key: string): void {
  for (const call of queued) if (call.key === key) call.isRecalled = true;
}
