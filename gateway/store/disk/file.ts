import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { ABORT } from 'lmdb';
import { Problem } from '../../problems/problem.js';
import { lockFile } from './data-folder.js';
import { openDatabase } from './open-database.js';
import { damagedProblem, unavailableProblem } from './problems.js';
import {
  createDiskTable,
  type Database,
  FIRST_FORMAT,
  FORMAT,
  type DatabaseStats,
  verifyChecksum,
} from './table.js';

const FIRST_BYTES = 2 ** 16;
const LMDB_MAGIC = Buffer.from(Uint32Array.of(0xbeefc0de).buffer);

/** Creates an empty store atomically. Because of that, a file that is empty or names no format must be damaged. */
export async function createFile(file: string): Promise<void> {
  const draft = `${file}.${randomUUID()}`;
  try {
    // LMDB crashes on a full disk, so a plain write goes first, whose error names the cause.
    fs.writeFileSync(draft, Buffer.alloc(FIRST_BYTES));
    fs.truncateSync(draft);
    const database = openDatabase(draft);
    database.transactionSync(() => createDiskTable(database, file).put('format', FIRST_FORMAT));
    await database.close();
    publish(draft, file);
  } finally {
    for (const path of [draft, lockFile(draft)]) fs.rmSync(path, { force: true });
  }
}

function publish(draft: string, file: string): void {
  try {
    // Unlike a rename, a link never replaces the file of a process that was quicker.
    fs.linkSync(draft, file);
  } catch {
    // Some file systems have no links.
    if (!fs.existsSync(file)) fs.renameSync(draft, file);
  }
  if (process.platform === 'win32') return;
  const folder = fs.openSync(dirname(file), 'r');
  fs.fsyncSync(folder);
  fs.closeSync(folder);
}

/**
 * Opens the store, and verifies every record before any is written. Throws if it is damaged, but some damage crashes
 * the process instead.
 */
export function openChecked(file: string, isReadOnly: boolean): Database {
  try {
    // LMDB would take an empty file for a new one.
    if (fs.statSync(file).size === 0) throw new Error('it is empty');
    const database = openDatabase(file, isReadOnly);
    if (isReadOnly) checkRecords(database, file);
    else {
      database.transactionSync(() => {
        checkRecords(database, file);
        // This write is rolled back. It checks LMDB's list of free pages, which only a write reads.
        database.putSync('trial', ' '.repeat(FIRST_BYTES));
        if (database.get('trial') === undefined) throw new Error('it takes no writes');
        return ABORT;
      });
    }
    return database;
  } catch (error) {
    throw error instanceof Problem ? error : damagedProblem(file, (error as Error).message);
  }
}

function checkRecords(database: Database, file: string): void {
  const format = createDiskTable(database, file).get<number>('format');
  if (format === undefined) throw new Error('it names no format');
  if (format > FORMAT) {
    const fix = 'Upgrade nmm-gateway, or set store.dir to another folder.';
    throw unavailableProblem(file, `has format ${format}, which is newer than this version reads. ${fix}`);
  }
  const { entryCount, pageSize } = database.getStats() as DatabaseStats;
  if (!hasHeader(file, pageSize)) throw new Error('its second header is lost');
  let count = 0;
  for (const { key, value } of database.getRange()) {
    verifyChecksum(key, value);
    if (++count > entryCount || !database.doesExist(key)) throw new Error('its index is wrong');
  }
  if (count < entryCount) throw new Error('records are missing');
}

/**
 * LMDB alternates its commits between two headers. It checks only the first, and would silently lose a commit without
 * the second.
 */
function hasHeader(file: string, position: number): boolean {
  const start = Buffer.alloc(64);
  const handle = fs.openSync(file, 'r');
  fs.readSync(handle, start, { position });
  fs.closeSync(handle);
  return start.includes(LMDB_MAGIC);
}
