import { Target } from '../bridge/target.js';
import { loadConfig } from '../config/load.js';
import { createLedger, type Ledger } from '../ledger/ledger.js';
import { openStore } from '../store/open-store.js';
import type { Emit } from '../telemetry/events.js';
import { nameSetting } from '../upstream/settings.js';
import { chooseUpstream, type UpstreamOptions } from './connect.js';
import { printError } from './terminal/output.js';

export interface LedgerOptions extends UpstreamOptions {
  ledger?: string;
}

const printWarnings: Emit = (event) => {
  if (event.kind === 'notice' && event.level === 'warn') printError(`Warning: ${event.message}`);
};

/** Opens the store that `serve` would, whether or not it is running. */
export async function withLedger(
  options: LedgerOptions,
  use: (ledger: Ledger) => Promise<void>,
): Promise<void> {
  const upstream = chooseUpstream(options);
  const paths = upstream.ledgers.map(({ path }) => path);
  const spec = upstream.ledgers.find(({ path }) =>
    options.ledger ? [path, path.slice(1)].includes(options.ledger) : paths.length === 1,
  );
  if (!spec) {
    throw new Error(
      paths.length === 0
        ? `Upstream "${upstream.name}" has no ledger under the profile "${upstream.profile}". Check its ${nameSetting(upstream, 'profile')}, also in .env, or give one of its POST routes a "ledger".`
        : `Choose a ledger with --ledger: ${paths.join(', ')}.`,
    );
  }

  const store = await openStore(loadConfig({ file: options.config }).store, printWarnings, {
    isDurableByDefault: true,
  });
  if (store.kind === 'memory') {
    printError(
      'Warning: The store is in memory, so this command starts empty and keeps nothing. Set store.dir (GATEWAY_DATA_DIR).',
    );
  }
  const target = new Target(
    { ...upstream, discovery: { ...upstream.discovery, enabled: false } },
    () => undefined,
  );
  try {
    await use(createLedger(target, spec, store.ledgers));
  } finally {
    target.close();
    await store.close();
  }
}
