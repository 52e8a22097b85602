import { hostOf } from '../../support/hosts.js';
import { resolveConflicts, type UnclaimedLedger } from './directory.js';
import { isWatched } from './heartbeats.js';
import { addressDigest, addressOf, type UpstreamVisibilityCheck, type Precedence } from './identity.js';
import { Records } from './records.js';
import { atAddress } from '../attention/outages.js';
import type { Ledger } from '../ledger.js';
import { formatCount } from '../names.js';
import { noteFirstHost, parseStored } from './read-record.js';
import type { LedgerRecord } from '../record.js';

// Adoption assigns a stored ledger to an upstream by hand. When an upstream has both a new name and a new address, only
// a person can know that it is still the same one.

const SHORT_ID_LENGTH = 8;

/**
 * Returns the names by which the `adopt` command can refer to a ledger. The short id is in hex, because a base64url id
 * that began with "-" would be parsed as an option.
 */
function namesOf({ id, name, address }: UnclaimedLedger): string[] {
  const shortId = Buffer.from(id.slice(1), 'base64url').toString('hex').slice(0, SHORT_ID_LENGTH);
  const url = URL.parse(address ?? '');
  return [name, address, url?.host, url && hostOf(url), shortId].filter((each) => typeof each === 'string');
}

function describe(unclaimed: UnclaimedLedger, all: UnclaimedLedger[]): string {
  const { name, address, count } = unclaimed;
  const whose = address ? `of ${name ? `"${name}" at ` : ''}${address}` : 'from an earlier release';
  const own = namesOf(unclaimed).find(
    (each) => all.filter((other) => namesOf(other).includes(each)).length === 1,
  );
  return `${formatCount(count, 'entry', 'entries')} ${whose}${all.length > 1 ? ` (FROM is ${own})` : ''}`;
}

/**
 * Returns a message that says how the config and the store disagree about a ledger's owner, and how to fix that. Either
 * the upstream's name and address match different stored ledgers, or its ledger is empty while the store holds one that
 * no upstream claims. Returns undefined if neither is the case.
 */
export async function describeIdentity(
  ledger: Ledger,
  maySee: UpstreamVisibilityCheck = () => true,
): Promise<string | undefined> {
  const conflict = await ledger.identityConflict();
  if (conflict) return conflict.message;
  if ((await ledger.head()).count > 0) return undefined;
  const all = await ledger.unclaimed();
  if (all.length === 0) return undefined;
  const describeToCaller = (each: UnclaimedLedger): string =>
    maySee(each.scope === undefined ? undefined : { scope: each.scope ?? undefined })
      ? describe(each, all)
      : 'one that this caller may not see';
  const { isDefault, ledgers } = ledger.config;
  const words = [
    'nmm-gateway adopt',
    all.length > 1 && 'FROM',
    !isDefault && `--upstream ${ledger.upstream}`,
    ledgers.length > 1 && `--ledger ${ledger.spec.path}`,
  ];
  return (
    `Upstream "${ledger.upstream}" has no entries in ${ledger.spec.path}, but the store holds ${all.length > 1 ? 'ledgers' : 'a ledger'} that no upstream claims: ` +
    `${all.map(describeToCaller).join('; ')}. If that is this upstream under a new name, address, query or proxy, run \`${words.filter(Boolean).join(' ')}\`.`
  );
}

/**
 * Moves the contents of a stored ledger that no upstream claims into an empty ledger, and returns a description of what
 * moved. `from` chooses among several unclaimed ledgers. If it cannot, it throws an Error that says what to do.
 */
export async function adopt(
  ledger: Ledger,
  from: string | undefined,
  by: string,
  force = false,
): Promise<string> {
  const { store, spec, upstream, config } = ledger;
  const conflict = await ledger.identityConflict();
  if (conflict) throw conflict;
  const all = await ledger.unclaimed();
  if (all.length === 0)
    throw new Error('There is nothing to adopt: every ledger that has entries belongs to an upstream.');
  const [chosen, secondMatch] = all.filter((each) => from === undefined || namesOf(each).includes(from));
  if (!chosen || secondMatch) {
    const cause = chosen
      ? 'Say which ledger to adopt, with `nmm-gateway adopt FROM`'
      : `No unclaimed ledger is called "${from}". There is`;
    throw new Error(`${cause}: ${all.map((each) => describe(each, all)).join('; ')}.`);
  }
  if (!force) await assertUnused(ledger, chosen.id, `The ledger with ${describe(chosen, [chosen])}`);
  // Format 1 does not record a ledger's route, so its entries are checked for this route's key fields instead.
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
  const id = await ledger.id();
  // The move replaces all that is stored under the new id, but what this upstream has yet to stop must stay listed.
  const toStop = await store.list(id, parseStored<LedgerRecord>, 'toStop');
  const isMoved = await store.move(chosen.id, id, (tables) => {
    const host = hostOf(new URL(config.url));
    noteFirstHost(tables, host);
    const records = new Records({ spec, host, maxCharacters: Infinity }, tables);
    for (const record of toStop)
      if (!records.read(record.key))
        records.write(undefined, { ...record, entry: record.entry && { ...record.entry, id: undefined } });
    // A ledger of an earlier format has no stored address. The empty one makes this count as a change of address, so
    // that its entries need confirming too.
    records.updateStatus((status, now) =>
      atAddress({ ...status, address: status.address ?? '' }, addressDigest(config), now),
    );
    records.log(by, { action: 'adopted', key: {}, changes });
  });
  if (isMoved) return describe(chosen, [chosen]);
  if ((await store.head(chosen.id)).count === 0)
    throw new Error('Someone else has just adopted that ledger.');
  throw new Error(
    `Upstream "${upstream}" has entries of its own, which this would overwrite. Save them with \`nmm-gateway list --format csv\`, forget them, and adopt again.`,
  );
}

/**
 * Resolves every case in which an upstream's name and address match different stored ledgers, letting `precedence`
 * decide. Returns a message for each ledger that was in conflict.
 */
export async function adoptBy(
  ledgers: Ledger[],
  precedence: Precedence,
  by: string,
  force = false,
): Promise<string[]> {
  for (const ledger of ledgers)
    if (!force && (await ledger.identityConflict()))
      await assertUnused(ledger, await ledger.id(), `The ledger of "${ledger.upstream}"`);
  const sentences = [];
  for (const { index, previous } of await resolveConflicts(ledgers[0]!.store, ledgers, precedence)) {
    const ledger = ledgers[index]!;
    const changes = [
      { field: 'upstream', from: previous?.name ?? null, to: ledger.upstream },
      { field: 'address', from: previous?.address ?? null, to: addressOf(ledger.config) },
    ].filter(({ from, to }) => from !== to);
    await ledger.update((records) => records.log(by, { action: 'adopted', key: {}, changes }));
    const own = { id: await ledger.id(), ...previous, count: (await ledger.head()).count };
    sentences.push(
      `Upstream "${ledger.upstream}" now has ${previous ? `the ${describe(own, [own])}` : 'a new, empty ledger'}.`,
    );
  }
  return sentences;
}

/** Throws if a running gateway uses the ledger. With its old config, it would keep sending to the old upstream. */
async function assertUnused({ store }: Ledger, id: string, subject: string): Promise<void> {
  if (!(await isWatched(store, id))) return;
  throw new Error(
    `${subject} is in use by a running gateway. Reload or stop that gateway first. If it was killed in the last two minutes, wait or add --force.`,
  );
}
