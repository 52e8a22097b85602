import { Problem, toProblem } from '../../problems/problem.js';
import type { JsonObject } from '../../support/json.js';
import { bindValues, type Bound, inputOf } from '../bind.js';
import { givenFields } from '../fields.js';
import type { Ledger, Listed } from '../ledger.js';
import { withContents } from '../list-together.js';
import { countOf, nameEntry, nameSome } from '../names.js';
import type { EntryValues } from '../record.js';
import { wantedOf } from '../rules.js';
import { describeIdentity } from './adopt.js';

// Stored entries under a route that may have changed since.

/** The call for stored values, as today's route makes it. Throws if there is none. */
export function rebind(
  { spec, config }: Ledger,
  key: string,
  values: EntryValues,
  hidden?: JsonObject,
): Bound {
  const bound = bindValues(spec, inputOf({ ...givenFields(values), ...hidden }), config.limits.nesting);
  const unkept = spec.key.find(({ isEchoed }) => !isEchoed);
  if (!unkept || bound.key === key) return bound;
  throw new Problem(
    'validation-failed',
    `Its ${unkept.name} is hidden and never kept, so only a row or a request can send it again.`,
  );
}

/** What `check`, `doctor` and the log say of stored ledgers. One at a time, since each is read whole. */
export async function findTroubles(ledgers: Ledger[]): Promise<string[]> {
  const troubles: string[] = [];
  for (const ledger of ledgers) {
    const notice = await describeIdentity(ledger);
    troubles.push(
      ...(notice ? [notice] : await withContents(ledger, ({ entries }) => describeMisfits(ledger, entries))),
    );
  }
  return troubles;
}

/** A sentence for each way in which entries cannot follow the route. */
function describeMisfits(ledger: Ledger, all: readonly Listed[]): string[] {
  const byCause = new Map<string, Listed[]>();
  for (const entry of all) {
    const cause = findCause(ledger, entry);
    if (cause) (byCause.get(cause) ?? byCause.set(cause, []).get(cause)!).push(entry);
  }
  return [...byCause].map(
    ([cause, entries]) =>
      `In ${ledger.spec.path} of upstream "${ledger.upstream}", ${countOf(entries.length, 'entry does', 'entries do')} not fit the route (${nameSome(entries, nameEntry)}). ` +
      `${cause} Undo the change to the route, or forget them and apply them again.`,
  );
}

function findCause(ledger: Ledger, entry: Listed): string | undefined {
  try {
    if (rebind(ledger, entry.key, wantedOf(entry)).key === entry.key) return undefined;
    return `The ledger's key is now ${ledger.spec.key.map(({ name }) => name).join(' and ')}, and they are stored under another, so a row does not find them.`;
  } catch (thrown) {
    return `They cannot be restored: ${toProblem(thrown).message}`;
  }
}
