import { hash } from 'node:crypto';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import type { RootDatabase } from 'lmdb';
import { isDiskFull } from './data-folder.js';
import { diskFullProblem } from './problems.js';

/** JSON by key, inside a transaction. */
export interface DiskTable {
  get<T>(key: string): T | undefined;
  put(key: string, value: unknown): void;
  remove(key: string): void;
  /** Comes before a new key or entry. The last room is kept for results, and for removals, which need some too. */
  assertRoom(): void;
  /** The records whose keys begin with `prefix`, in the order of their keys. */
  range<T>(prefix: string, limit?: number): { key: string; value: T }[];
}

export interface Stats {
  entryCount: number;
  pageSize: number;
  lastPageNumber: number;
  treeBranchPageCount: number;
  treeLeafPageCount: number;
  overflowPages: number;
}

export type Database = RootDatabase<string, string>;

const CHECKSUM_LENGTH = 8;
const MAX_PLAIN_PART = 200;

// LMDB has no checksums, and would hand out a flipped bit as data.
const checksum = (key: string, json: string): string =>
  crc32(json, crc32(key)).toString(16).padStart(CHECKSUM_LENGTH, '0');

/** The JSON of a stored record. */
export function unseal(key: string, stored: string): string {
  const json = stored.slice(CHECKSUM_LENGTH);
  if (!stored.startsWith(checksum(key, json))) throw new Error('a record fails its checksum');
  return json;
}

export const digest = (text: string): string => hash('sha256', JSON.stringify(text), 'base64url');

/** LMDB bounds a key's length. Short texts stay as they are, so that neighbours share pages. */
export const shorten = (text: string): string =>
  text.length <= MAX_PLAIN_PART ? text : `${text.slice(0, 10).replace(/[^ -~]/g, '?')}#${digest(text)}`;

function reusableBytes(database: Database): number {
  const stats = database.getStats() as Stats;
  const usedPages = stats.treeBranchPageCount + stats.treeLeafPageCount + stats.overflowPages;
  return Math.max(0, stats.lastPageNumber - usedPages) * stats.pageSize;
}

export function createDiskTable(database: Database, file: string): DiskTable {
  const folder = dirname(file);
  return {
    assertRoom() {
      if (isDiskFull(folder) && isDiskFull(folder, reusableBytes(database))) throw diskFullProblem(file);
    },
    get<T>(key: string) {
      const stored = database.get(key);
      return stored === undefined ? undefined : (JSON.parse(unseal(key, stored)) as T);
    },
    put(key, value) {
      const json = JSON.stringify(value);
      database.putSync(key, checksum(key, json) + json);
    },
    remove: (key) => void database.removeSync(key),
    range: <T>(prefix: string, limit = Infinity) =>
      Array.from(database.getRange({ start: prefix, end: `${prefix}\x7f`, limit }), ({ key, value }) => ({
        key,
        value: JSON.parse(unseal(key, value)) as T,
      })),
  };
}
