import { Problem, toProblem } from '../../problems/problem.js';
import type { JsonObject } from '../../support/json.js';
import { bindValues, type BoundEntry, inputOf } from '../bind.js';
import { givenFields } from '../fields.js';
import type { Ledger, ListedEntry } from '../ledger.js';
import { withContents } from '../list-together.js';
import { formatCount, formatEntry, formatNameList } from '../names.js';
import type { EntryValues } from '../record.js';
import { wantedOf } from '../rules.js';
import { describeIdentity } from './adopt.js';

// Checks stored entries against their route, whose declaration may have changed since they were stored.

/**
 * Builds the call for stored values, using the route as it is declared now. Throws if they are no longer valid, or if
 * the entry key includes a hidden field whose value is not supplied in `hidden`.
 */
export function rebind(
  { spec, config }: Ledger,
  key: string,
  values: EntryValues,
  hidden?: JsonObject,
): BoundEntry {
  const bound = bindValues(spec, inputOf({ ...givenFields(values), ...hidden }), config.limits.nesting);
  const hiddenKeyField = spec.key.find(({ isEchoed }) => !isEchoed);
  if (!hiddenKeyField || bound.key === key) return bound;
  throw new Problem(
    'validation-failed',
    `Its ${hiddenKeyField.name} is hidden and never stored, so only a row or a request can send it again.`,
  );
}

/**
 * Returns the warnings about stored ledgers that `check`, `doctor` and the log show: doubts about a ledger's owner, and
 * entries that no longer fit their route. It reads one ledger at a time, since each is read into memory whole.
 */
export async function findLedgerWarnings(ledgers: Ledger[]): Promise<string[]> {
  const warnings: string[] = [];
  for (const ledger of ledgers) {
    const notice = await describeIdentity(ledger);
    warnings.push(
      ...(notice
        ? [notice]
        : await withContents(ledger, ({ entries }) => describeMismatches(ledger, entries))),
    );
  }
  return warnings;
}

/** Returns a message for each reason why some entries no longer fit the route. */
function describeMismatches(ledger: Ledger, all: readonly ListedEntry[]): string[] {
  const byCause = new Map<string, ListedEntry[]>();
  for (const entry of all) {
    const cause = findCause(ledger, entry);
    if (!cause) continue;
    const entries = byCause.get(cause) ?? [];
    entries.push(entry);
    byCause.set(cause, entries);
  }
  return [...byCause].map(
    ([cause, entries]) =>
      `In ${ledger.spec.path} of upstream "${ledger.upstream}", ${formatCount(entries.length, 'entry does', 'entries do')} not fit the route (${formatNameList(entries, formatEntry)}). ` +
      `${cause} Undo the change to the route, or forget them and apply them again.`,
  );
}

function findCause(ledger: Ledger, entry: ListedEntry): string | undefined {
  try {
    if (rebind(ledger, entry.key, wantedOf(entry)).key === entry.key) return undefined;
    return `The ledger's key is now ${ledger.spec.key.map(({ name }) => name).join(' and ')}, and they are stored under another, so a row does not find them.`;
  } catch (thrown) {
    return `They cannot be restored: ${toProblem(thrown).message}`;
  }
}
