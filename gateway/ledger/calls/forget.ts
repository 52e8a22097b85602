import { Problem, validationProblem } from '../../problems/problem.js';
import { readKey } from '../bind.js';
import { keyOf } from '../fields.js';
import type { Ledger, LedgerContents, ListedEntry } from '../ledger.js';
import { withContents } from '../list-together.js';
import type { Entry } from '../record.js';
import { currentEntry } from '../rules.js';
import { excessCharactersOf } from '../sizes.js';
import type { Records } from '../stored/records.js';
import { forget, markStopped, readCurrent } from '../stored/transactions.js';

/** The message that confirms that an entry was forgotten. */
export const FORGOTTEN_MESSAGE =
  'The entry is forgotten. This stops nothing: whatever runs on the upstream goes on running.';

/** The message that confirms that a removed entry was marked as stopped. */
export const STOPPED_MESSAGE = 'The entry is recorded as stopped, and has left the list to stop.';

/**
 * Finds an entry by the texts of its key fields, even if it was stored before the ledger's `key` setting changed.
 * Rejects with a Problem if there is no such entry in `list`.
 */
export async function findEntry(
  ledger: Ledger,
  texts: string[],
  list: keyof LedgerContents = 'entries',
): Promise<ListedEntry> {
  const { spec, upstream } = ledger;
  const { key, errors } = readKey(spec, texts);
  const record = await ledger.read((records) => records.read(key));
  if (record && (record.removed ? 'toStop' : 'entries') === list)
    return { ...currentEntry(spec, record)!, key, upstream, spec, removed: record.removed };

  // A field that an older entry lacks matches any text.
  const given = Object.fromEntries(
    (JSON.parse(key) as string[]).map((value, at) => [spec.key[at]!.name, value]),
  );
  const hasOutdatedKey = ({ key: stored, fields }: ListedEntry): boolean =>
    stored !== keyOf(spec, fields) && spec.key.every(({ isEchoed }) => isEchoed);
  const older = await withContents(ledger, (contents) =>
    contents[list].find(
      (entry) => hasOutdatedKey(entry) && keyOf(spec, { ...given, ...entry.fields }) === key,
    ),
  );
  if (older) return older;
  throw errors.length > 0 ? validationProblem(errors) : missingEntryProblem(ledger, list);
}

/** Returns the `not-found` problem for an entry that is not in the given list. */
export function missingEntryProblem({ spec }: Ledger, list: keyof LedgerContents = 'entries'): Problem {
  const where = list === 'toStop' ? ' on the list to stop' : '';
  return new Problem('not-found', `There is no such entry${where}. GET ${spec.path} lists them.`);
}

/**
 * Removes an entry from the ledger without calling the upstream, and returns it. If it may still be running, it goes on
 * the list to stop. Returns undefined if it is gone already, or if `mayForget` returns false.
 */
export async function forgetEntry(
  ledger: Ledger,
  key: string,
  by: string,
  mayForget: (records: Records) => boolean = () => true,
): Promise<Entry | undefined> {
  const entry = await ledger.update((records) => (mayForget(records) ? forget(records, key, by) : undefined));
  recallQueuedCalls(ledger, key);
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
 * Drops the oldest entries of the list to stop until the list is within the ledger's limits. It never rejects.
 * `isReserved` says that the caller's memory reservation already covers the ledger's contents.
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
        excess -= excessCharactersOf(entry);
        keys.push(entry.key);
      }
      return keys;
    };
    const oldest = isReserved ? findOldest(await ledger.contents()) : await withContents(ledger, findOldest);
    await Promise.all(oldest.map((key) => ledger.update((records) => drop(records, key))));
  } catch {
    // The removal that led here has already succeeded, and the next removal will trim the list again.
  }
}

function drop(records: Records, key: string): void {
  const record = records.read(key);
  if (record?.removed) records.write(record, { key, attempts: [] });
}

/** Cancels this process's queued calls for an entry key, so that each reads the entry again before it is sent. */
export function recallQueuedCalls({ queued }: Ledger, key: string): void {
  for (const call of queued) if (call.key === key) call.isRecalled = true;
}
