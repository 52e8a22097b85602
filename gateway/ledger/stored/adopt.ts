import { hostOf } from '../../support/hosts.js';
import { addressOf, type Unclaimed } from './directory.js';
import type { HistoryEvent } from '../history.js';
import type { Ledger } from '../ledger.js';
import { countOf } from '../names.js';
import { noteFirstHost, parseStored } from './read-record.js';
import type { LedgerRecord } from '../record.js';

// When an upstream has a new name and a new address, only a person can know that it is the same one.

const SHORT_ID_LENGTH = 8;

/** What `adopt` takes for it. The id is in hex, since one that began with "-" would read as an option. */
function namesOf({ id, name, address }: Unclaimed): string[] {
  const shortId = Buffer.from(id.slice(1), 'base64url').toString('hex').slice(0, SHORT_ID_LENGTH);
  const url = URL.parse(address ?? '');
  return [name, address, url?.host, url && hostOf(url), shortId].filter((each) => typeof each === 'string');
}

function describe(unclaimed: Unclaimed, all: Unclaimed[]): string {
  const { name, address, count } = unclaimed;
  const whose = address ? `of ${name ? `"${name}" at ` : ''}${address}` : 'from an earlier release';
  const own = namesOf(unclaimed).find(
    (each) => all.filter((other) => namesOf(other).includes(each)).length === 1,
  );
  return `${countOf(count, 'entry', 'entries')} ${whose}${all.length > 1 ? ` (FROM is ${own})` : ''}`;
}

/** If a ledger is empty while the store holds one that no upstream claims: its size, and the cure. */
export async function describeUnclaimed(ledger: Ledger): Promise<string | undefined> {
  if ((await ledger.head()).count > 0) return undefined;
  const all = await ledger.unclaimed();
  if (all.length === 0) return undefined;
  const { isDefault, ledgers } = ledger.config;
  const words = [
    'nmm-gateway adopt',
    all.length > 1 && 'FROM',
    !isDefault && `--upstream ${ledger.upstream}`,
    ledgers.length > 1 && `--ledger ${ledger.spec.path}`,
  ];
  return (
    `Upstream "${ledger.upstream}" has no entries in ${ledger.spec.path}, but the store holds ${all.length > 1 ? 'ledgers' : 'a ledger'} that no upstream claims: ` +
    `${all.map((each) => describe(each, all)).join('; ')}. If that is this upstream under a new name or address, run \`${words.filter(Boolean).join(' ')}\`.`
  );
}

/** Moves an unclaimed ledger into an empty one, and says what moved. Throws an Error with the cure. */
export async function adopt(ledger: Ledger, from: string | undefined, by: string): Promise<string> {
  const { store, spec, upstream, config } = ledger;
  const all = await ledger.unclaimed();
  if (all.length === 0)
    throw new Error('There is nothing to adopt: every ledger that has entries belongs to an upstream.');
  const [chosen, rival] = all.filter((each) => from === undefined || namesOf(each).includes(from));
  if (!chosen || rival) {
    const cause = chosen
      ? 'Say which ledger to adopt, with `nmm-gateway adopt FROM`'
      : `No unclaimed ledger is called "${from}". There is`;
    throw new Error(`${cause}: ${all.map((each) => describe(each, all)).join('; ')}.`);
  }
  // Format 1 does not say which route a ledger is of.
  const fits = await store.list(chosen.id, (stored) => {
    const { entry, attempts } = parseStored<LedgerRecord>(stored);
    return (
      chosen.route !== undefined ||
      spec.key.some(({ name }) => Object.hasOwn((entry ?? attempts[0]!).fields, name))
    );
  });
  if (fits.includes(false))
    throw new Error(`That ledger is of another route: its entries lack the key of ${spec.path}.`);

  const changes = [
    { field: 'upstream', from: chosen.name ?? null, to: upstream },
    { field: 'address', from: chosen.address ?? null, to: addressOf(config) },
  ];
  const isMoved = await store.move(chosen.id, await ledger.id(), (tables) => {
    noteFirstHost(tables, hostOf(new URL(config.url)));
    tables.log({ at: Date.now(), by, action: 'adopted', key: {}, changes } satisfies HistoryEvent);
  });
  if (isMoved) return describe(chosen, [chosen]);
  throw new Error(
    `Upstream "${upstream}" has entries of its own, which this would overwrite. Save them with \`nmm-gateway list --format csv\`, forget them, and adopt again.`,
  );
}
