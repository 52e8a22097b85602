import type { Config } from '../../config/config.js';
import type { Environment } from '../../config/sources/environment.js';
import { defaultFolder, findAccessError } from './data-folder.js';

/** How to choose a store when the settings name none. */
export interface StoreOptions {
  /** Without a named directory, use the user's own folder for state in place of memory. */
  isDurableByDefault?: boolean | undefined;
  env?: Environment;
}

/** A folder for the disk store, or memory, with a warning if memory was not asked for. */
export type FolderChoice = { folder: string } | { folder?: undefined; warning?: string };

/** The warning that the gateway has fallen back to memory, after the sentence that gives the cause. */
export const memoryWarning = (cause: string): string =>
  `${cause} Idempotency-Keys and ledgers are kept in memory, and a restart forgets them. ` +
  'Set store.dir (GATEWAY_DATA_DIR) to a folder that can be written, or to none.';

/**
 * Decides between the disk store's folder and memory, without creating anything. Throws if a folder that the settings
 * name cannot be used.
 */
export function chooseFolder({ dir }: Config['store'], options: StoreOptions): FolderChoice {
  if (dir === 'none' || (dir === undefined && !options.isDurableByDefault)) return {};
  try {
    const folder = dir ?? defaultFolder(options.env ?? process.env);
    const accessError = findAccessError(folder);
    if (accessError) throw new Error(`The folder ${folder} cannot be used: ${accessError}.`);
    return { folder };
  } catch (cause) {
    const { message } = cause as Error;
    if (dir === undefined) return { warning: memoryWarning(message) };
    const fix = 'Make it writable, or set store.dir (GATEWAY_DATA_DIR) to another folder, or to none.';
    throw new Error(`${message} ${fix}`, { cause });
  }
}
