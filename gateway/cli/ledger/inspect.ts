import { existsSync } from 'node:fs';
import type { Config } from '../../config/config.js';
import { readRedisUrl } from '../../config/schema/redis-url.js';
import { findTroubles } from '../../ledger/stored/misfits.js';
import { chooseFolder } from '../../store/disk/choose-folder.js';
import { lockFile, storeFile } from '../../store/disk/data-folder.js';
import { isLoopback } from '../../support/hosts.js';
import { withAllLedgers } from './open.js';

/** What is wrong between the settings and the stored ledgers. It changes nothing, and a store that fails gives no lines. */
export async function inspectLedgers(config: Config, mayUseNetwork: boolean): Promise<string[]> {
  try {
    if (
      config.upstreams.every(({ ledgers }) => ledgers.length === 0) ||
      !isAtHand(config.store, mayUseNetwork)
    )
      return [];
    return await withAllLedgers(config, 'inspect', findTroubles, () => undefined);
  } catch {
    return [];
  }
}

function isAtHand(settings: Config['store'], mayUseNetwork: boolean): boolean {
  if (settings.redis) {
    const { host, path } = readRedisUrl(settings.redis);
    return mayUseNetwork || path !== undefined || isLoopback(host);
  }
  const { folder } = chooseFolder(settings, { isDurableByDefault: true });
  // Opening it would make whichever is missing, perhaps for the wrong user.
  return folder !== undefined && [storeFile(folder), lockFile(storeFile(folder))].every(existsSync);
}
