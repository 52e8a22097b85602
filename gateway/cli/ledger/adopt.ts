import type { Ledger } from '../../ledger/ledger.js';
import { filterWithEntries } from '../../ledger/list-together.js';
import { adopt as adoptLedger, adoptBy } from '../../ledger/stored/adopt.js';
import type { Precedence } from '../../ledger/stored/identity.js';
import { loadCommandConfig } from '../command-config.js';
import { print } from '../terminal/output.js';
import { type LedgerOptions, userName, withAllLedgers, withLedgers } from './open.js';

interface AdoptCommandOptions extends LedgerOptions {
  by?: Precedence;
  force?: boolean;
}

const NOTHING_SENT = 'Nothing was sent. To send the entries, run `nmm-gateway restore`.';

/**
 * Runs the `adopt` command: assigns an upstream the stored ledger that it had under another name and address. With
 * `--by`, it instead resolves every case in which an upstream's name and address point to different ledgers.
 */
export async function adopt(
  from: string | undefined,
  { by, force, ...options }: AdoptCommandOptions,
): Promise<void> {
  if (!by)
    return withLedgers(options, 'write', async ({ ledgers: [ledger], site }) => {
      if (options.upstream === undefined) await assertIsTheEmptyOne(ledger!, site);
      const adopted = await adoptLedger(ledger!, from, userName(), force);
      print(`Upstream "${ledger!.upstream}" now has the ${adopted}. ${NOTHING_SENT}`);
    });
  if (from ?? options.upstream ?? options.ledger)
    throw new Error(
      '--by resolves the conflicts of all upstreams, so it takes no FROM, --upstream or --ledger.',
    );
  const config = loadCommandConfig({ file: options.config });
  const messages = await withAllLedgers(config, 'write', (ledgers) =>
    adoptBy(ledgers, by, userName(), force),
  );
  print([...messages, NOTHING_SENT].join('\n'));
}

/** Without --upstream the command takes the first upstream. If that has entries, the user probably meant another. */
async function assertIsTheEmptyOne(first: Ledger, site: Ledger[]): Promise<void> {
  const filled = await filterWithEntries(site);
  const empty = site.filter((ledger) => !filled.includes(ledger));
  if (empty.length === 0 || empty.includes(first)) return;
  const flags = empty.map(({ upstream }) => `--upstream ${upstream}`).join(' or ');
  throw new Error(
    `Upstream "${first.upstream}" has entries of its own. Say which upstream should adopt: ${flags}.`,
  );
}
