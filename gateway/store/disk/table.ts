import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import type { RootDatabase } from 'lmdb';
import { digest } from '../draft.js';
import { isDiskFull } from './data-folder.js';
import { diskFullProblem } from './problems.js';

/** The newest disk format. */
export const FORMAT = 3;
/**
 * The format of a new file. The formats differ only in their ledgers, so a file keeps this until a ledger is first
 * changed.
 */
export const FIRST_FORMAT = 1;

/** A key-value view of the store inside a transaction, with JSON values and a checksum on each. */
export interface DiskTable {
  get<T>(key: string): T | undefined;
  /** With a `mark` before its JSON, a record is one that gateways of earlier formats cannot read. */
  put(key: string, value: unknown, mark?: typeof FORMAT_MARK): void;
  remove(key: string): void;
  /** Call this before adding a key or an entry. The last free space is reserved for results and removals. */
  assertFreeSpace(): void;
  /** The records whose keys begin with `prefix`, in the order of their keys, and not before `start`. */
  range<T>(prefix: string, limit?: number, start?: string): { key: string; value: T }[];
}

/** The part of LMDB's statistics that the store uses. */
export interface DatabaseStats {
  entryCount: number;
  pageSize: number;
  lastPageNumber: number;
  treeBranchPageCount: number;
  treeLeafPageCount: number;
  overflowPages: number;
}

/** An open LMDB file, with strings as keys and values. */
export type Database = RootDatabase<string, string>;

/** A prefix for a record's JSON that makes a gateway of an earlier format fail to parse it. */
export const FORMAT_MARK = '~~';
const CHECKSUM_LENGTH = 8;
const MAX_PLAIN_PART = 200;

// LMDB has no checksums, and would hand out a flipped bit as data.
const checksum = (key: string, json: string): string =>
  crc32(json, crc32(key)).toString(16).padStart(CHECKSUM_LENGTH, '0');

/** Returns the JSON of a stored record. Throws if it does not match its checksum. */
export function verifyChecksum(key: string, stored: string): string {
  const json = stored.slice(CHECKSUM_LENGTH);
  if (!stored.startsWith(checksum(key, json))) throw new Error('a record fails its checksum');
  return json;
}

function parse<T>(key: string, stored: string): T {
  const json = verifyChecksum(key, stored);
  // Format 2 has a shorter mark.
  return JSON.parse(json.replace(/^~+/, '')) as T;
}

/**
 * Replaces a long text with its digest, since LMDB limits a key's length. Short ones stay as they are, so that related
 * keys share pages.
 */
export const shortenKeyPart = (text: string): string =>
  text.length <= MAX_PLAIN_PART ? text : `${text.slice(0, 10).replace(/[^ -~]/g, '?')}#${digest(text)}`;

function reusableBytes(database: Database): number {
  const stats = database.getStats() as DatabaseStats;
  const usedPages = stats.treeBranchPageCount + stats.treeLeafPageCount + stats.overflowPages;
  return Math.max(0, stats.lastPageNumber - usedPages) * stats.pageSize;
}

/** Wraps an open LMDB database, so that its records are checksummed JSON. */
export function createDiskTable(database: Database, file: string): DiskTable {
  const folder = dirname(file);
  return {
    assertFreeSpace() {
      if (isDiskFull(folder) && isDiskFull(folder, reusableBytes(database))) throw diskFullProblem(file);
    },
    get<T>(key: string) {
      const stored = database.get(key);
      return stored === undefined ? undefined : parse<T>(key, stored);
    },
    put(key, value, mark) {
      const json = (mark ?? '') + JSON.stringify(value);
      database.putSync(key, checksum(key, json) + json);
    },
    remove: (key) => void database.removeSync(key),
    range: <T>(prefix: string, limit = Infinity, start = prefix) =>
      Array.from(database.getRange({ start, end: `${prefix}\x7f`, limit }), ({ key, value }) => ({
        key,
        value: parse<T>(key, value),
      })),
  };
}
