import { accessSync, constants, existsSync, statfsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import type { Environment } from '../../config/sources/environment.js';

export const storeFile = (folder: string): string => join(folder, 'store.mdb');
/** LMDB chooses this name. */
export const lockFile = (file: string): string => `${file}-lock`;

const LEAST_ROOM_BYTES = 2 ** 20;

/** The user's own folder for the gateway's state. Throws for a user without a home. */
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

export function nearestExisting(path: string): string {
  return existsSync(path) || path === dirname(path) ? path : nearestExisting(dirname(path));
}

/** Why a store could not be made or written in this folder, as far as that shows without trying. */
export function findObstacle(folder: string): string | undefined {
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

/** `reusableBytes` is room that the store's file has inside itself. */
export function isDiskFull(folder: string, reusableBytes = 0): boolean {
  try {
    const { bavail, bsize } = statfsSync(folder);
    return bavail * bsize + reusableBytes < LEAST_ROOM_BYTES;
  } catch {
    return false;
  }
}
