import { userInfo } from 'node:os';
import type { Upstream } from '../../bridge/upstream.js';
import type { Config, UpstreamConfig } from '../../config/config.js';
import { loadCommandConfig } from '../command-config.js';
import { createOutageRecorder } from '../../ledger/calls/outage-recorder.js';
import type { Ledger, LedgerSelection } from '../../ledger/ledger.js';
import { createLedgers } from '../../ledger/ledgers.js';
import type { StoreAccess } from '../../ledger/stored/directory.js';
import { withReservation } from '../../memory/budget.js';
import { openStore } from '../../store/open-store.js';
import type { Emit } from '../../telemetry/events.js';
import { nameSetting } from '../../upstream/settings.js';
import { findUpstream, type UpstreamOptions } from '../choose-upstream.js';
import { printWarnings } from '../terminal/output.js';

/** The flags that select which ledgers a command works on. */
export interface LedgerOptions extends UpstreamOptions {
  ledger?: string;
  all?: boolean;
}

/**
 * Runs `use` with the ledgers of every upstream, and closes the store afterwards. It opens the same store as `serve`,
 * whether or not a gateway is running.
 */
export async function withAllLedgers<T>(
  config: Config,
  access: StoreAccess,
  use: (ledgers: Ledger[]) => Promise<T>,
  warn = (message: string): void => printWarnings([message]),
): Promise<T> {
  const emit: Emit = (event) => {
    if (event.kind === 'notice' && event.level === 'warn') warn(event.message);
  };
  const store = await openStore(config.store, emit, { isDurableByDefault: true });
  if (store.kind === 'memory')
    warn(
      'The store is in memory, so this command starts empty and keeps nothing. Set store.dir (GATEWAY_DATA_DIR).',
    );
  const ledgers = createLedgers(store.ledgers, access).follow(config.upstreams, connect);
  const upstreams = new Map<UpstreamConfig, Upstream>();
  async function connect(settings: UpstreamConfig): Promise<Upstream> {
    const { Upstream } = await import('../../bridge/upstream.js');
    if (!upstreams.has(settings)) {
      const upstream = Upstream.forCommand(settings);
      for (const ledger of ledgers)
        if (ledger.config === settings) upstream.client.onCallEnd(createOutageRecorder(ledger).onCallEnd);
      upstreams.set(settings, upstream);
    }
    return upstreams.get(settings)!;
  }
  try {
    return await use(ledgers);
  } finally {
    for (const upstream of upstreams.values()) upstream.close();
    await store.close();
  }
}

/** Loads the configuration, and runs `use` with the ledgers that `--upstream`, `--ledger` and `--all` select. */
export function withLedgers(
  options: LedgerOptions,
  access: StoreAccess,
  use: (selection: LedgerSelection) => Promise<void>,
): Promise<void> {
  if (options.all && options.upstream) throw new Error('Give --all or --upstream, not both.');
  const config = loadCommandConfig({ file: options.config });
  const { upstreams } = config;
  // The default is the first upstream that has a ledger, since the very first may be another kind of server.
  const named = options.upstream
    ? findUpstream(upstreams, options.upstream)
    : (upstreams.find(({ ledgers }) => ledgers.length > 0) ?? upstreams[0]!);
  const chosen = options.all ? upstreams : [named];
  const path = choosePath(chosen, options.ledger);
  return withAllLedgers(config, access, (all) => {
    const site = all.filter(({ spec }) => spec.path === path);
    return withReservation((memory) =>
      use({
        memory,
        site,
        isSite: options.all === true,
        ledgers: site.filter(({ upstream }) => chosen.some(({ name }) => name === upstream)),
      }),
    );
  });
}

function choosePath(upstreams: UpstreamConfig[], given: string | undefined): string {
  const paths = [...new Set(upstreams.flatMap(({ ledgers }) => ledgers.map(({ path }) => path)))];
  const chosen = paths.find((path) => (given ? [path, path.slice(1)].includes(given) : paths.length === 1));
  if (chosen) return chosen;
  if (paths.length > 0) throw new Error(`Choose a ledger with --ledger: ${paths.join(', ')}.`);
  const upstream = upstreams[0]!;
  throw new Error(
    `Upstream "${upstream.name}" has no ledger under the profile "${upstream.profile}". Check its ${nameSetting(upstream, 'profile')}, also in .env, or give one of its POST routes a "ledger".`,
  );
}

/** Returns the operating system user's name, for the history. In a container the user may have only a numeric id. */
export function userName(): string {
  try {
    return userInfo().username;
  } catch {
    return `user ${process.getuid?.()}`;
  }
}
