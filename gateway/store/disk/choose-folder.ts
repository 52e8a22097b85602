import type { Config } from '../../config/config.js';
import type { Environment } from '../../config/sources/environment.js';
import { defaultFolder, findObstacle } from './data-folder.js';

export interface StoreOptions {
  /** Without a named directory, use the user's own folder for state in place of memory. */
  isDurableByDefault?: boolean | undefined;
  env?: Environment;
}

/** A folder for the disk store, or memory, with a warning if memory was not asked for. */
export type Choice = { folder: string } | { folder?: undefined; warning?: string };

export const memoryWarning = (cause: string): string =>
  `${cause} Idempotency-Keys and ledgers are kept in memory, and a restart forgets them. ` +
  'Set store.dir (GATEWAY_DATA_DIR) to a folder that can be written, or to none.';

/** Throws if a folder that was named cannot be used. It creates nothing. */
export function chooseFolder({ dir }: Config['store'], options: StoreOptions): Choice {
  if (dir === 'none' || (dir === undefined && !options.isDurableByDefault)) return {};
  try {
    const folder = dir ?? defaultFolder(options.env ?? process.env);
    const obstacle = findObstacle(folder);
    if (obstacle) throw new Error(`The folder ${folder} cannot be used: ${obstacle}.`);
    return { folder };
  } catch (cause) {
    const { message } = cause as Error;
    if (dir === undefined) return { warning: memoryWarning(message) };
    const cure = 'Make it writable, or set store.dir (GATEWAY_DATA_DIR) to another folder, or to none.';
    throw new Error(`${message} ${cure}`, { cause });
  }
}
