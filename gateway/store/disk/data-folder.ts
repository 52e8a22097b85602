import { accessSync, constants, existsSync, statfsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import type { Environment } from '../../config/sources/environment.js';

/** The path of the store's database file. */
export const storeFile = (folder: string): string => join(folder, 'store.mdb');
/** The path of the lock file that LMDB creates beside a database file. */
export const lockFile = (file: string): string => `${file}-lock`;

const MIN_FREE_BYTES = 2 ** 20;

/** Returns the platform's usual folder for this user's application state. Throws for a user without a home. */
export function defaultFolder(env: Environment): string {
  // The XDG specification says to ignore a relative path.
  const absolute = (name: string): string | undefined =>
    isAbsolute(env[name] ?? '') ? env[name] : undefined;
  const inHome = (...path: string[]): string => join(absolute('HOME') ?? homedir(), ...path);
  function platformFolder(): string {
    if (process.platform === 'win32') return absolute('LOCALAPPDATA') ?? inHome('AppData', 'Local');
    return process.platform === 'darwin'
      ? inHome('Library', 'Application Support')
      : inHome('.local', 'state');
  }
  const parent = absolute('XDG_STATE_HOME') ?? platformFolder();
  if (!isAbsolute(parent)) throw new Error('This user has no home folder.');
  return join(parent, 'nmm-gateway');
}

const REASONS: Record<string, string> = {
  EACCES: 'this user may not write there',
  EPERM: 'this user may not write there',
  EROFS: 'the file system is read-only',
};

/** Returns the path itself if it exists, and otherwise its nearest ancestor that does. */
export function nearestExisting(path: string): string {
  return existsSync(path) || path === dirname(path) ? path : nearestExisting(dirname(path));
}

/**
 * Checks permissions and file types, and returns the reason why a store could not be written in this folder, if there
 * is one.
 */
export function findAccessError(folder: string): string | undefined {
  const nearest = nearestExisting(folder);
  try {
    if (!statSync(nearest).isDirectory()) return `${nearest} is not a folder`;
    accessSync(nearest, constants.W_OK | constants.X_OK);
    for (const file of [storeFile(folder), lockFile(storeFile(folder))].filter(existsSync)) {
      if (!statSync(file).isFile()) return `${file} is not a file`;
      accessSync(file, constants.R_OK | constants.W_OK);
    }
    return undefined;
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    return REASONS[code] ?? message;
  }
}

/** Whether less than 1 MiB is free. `reusableBytes` is the free space inside the store's own file. */
export function isDiskFull(folder: string, reusableBytes = 0): boolean {
  try {
    const { bavail, bsize } = statfsSync(folder);
    return bavail * bsize + reusableBytes < MIN_FREE_BYTES;
  } catch {
    return false;
  }
}
