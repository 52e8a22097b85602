import { existsSync } from 'node:fs';
import type { Config } from '../../config/config.js';
import { readRedisUrl } from '../../config/schema/redis-url.js';
import { findLedgerWarnings } from '../../ledger/stored/route-mismatches.js';
import { chooseFolder } from '../../store/disk/choose-folder.js';
import { lockFile, storeFile } from '../../store/disk/data-folder.js';
import { isLoopback } from '../../support/hosts.js';
import { withAllLedgers } from './open.js';

/**
 * Returns a warning for each mismatch between the configuration and the stored ledgers. It changes nothing, and returns
 * no warnings if the store cannot be read.
 */
export async function inspectLedgers(config: Config, mayUseNetwork: boolean): Promise<string[]> {
  try {
    if (
      config.upstreams.every(({ ledgers }) => ledgers.length === 0) ||
      !mayOpenStore(config.store, mayUseNetwork)
    )
      return [];
    return await withAllLedgers(config, 'inspect', findLedgerWarnings, () => undefined);
  } catch {
    return [];
  }
}

function mayOpenStore(settings: Config['store'], mayUseNetwork: boolean): boolean {
  if (settings.redis) {
    const { host, path } = readRedisUrl(settings.redis);
    return mayUseNetwork || path !== undefined || isLoopback(host);
  }
  const { folder } = chooseFolder(settings, { isDurableByDefault: true });
  // Opening the store would create any missing file, possibly with the wrong owner.
  return folder !== undefined && [storeFile(folder), lockFile(storeFile(folder))].every(existsSync);
}
