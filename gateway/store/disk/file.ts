import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { ABORT } from 'lmdb';
import { Problem } from '../../problems/problem.js';
import { lockFile } from './data-folder.js';
import { openDatabase } from './open-database.js';
import { damagedProblem, unavailableProblem } from './problems.js';
import { createDiskTable, type Database, FIRST_FORMAT, FORMAT, type Stats, unseal } from './table.js';

const FIRST_BYTES = 2 ** 16;
const LMDB_MAGIC = Buffer.from(Uint32Array.of(0xbeefc0de).buffer);

/** The file appears whole or not at all, so one that is empty or has no format is a damaged one. */
export async function createFile(file: string): Promise<void> {
  const draft = `${file}.${randomUUID()}`;
  try {
    // LMDB crashes if it has no room to begin with, and Node names the cause.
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

/** Reads every record before any is written. A damaged file may also end the process. */
export function openChecked(file: string, isReadOnly: boolean): Database {
  try {
    // LMDB would take an empty file for a new one.
    if (fs.statSync(file).size === 0) throw new Error('it is empty');
    const database = openDatabase(file, isReadOnly);
    if (isReadOnly) checkRecords(database, file);
    else {
      database.transactionSync(() => {
        checkRecords(database, file);
        // Only a write reads the list of free pages.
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
    const cure = 'Upgrade nmm-gateway, or set store.dir to another folder.';
    throw unavailableProblem(file, `has format ${format}, which is newer than this version reads. ${cure}`);
  }
  const { entryCount, pageSize } = database.getStats() as Stats;
  if (!hasHeader(file, pageSize)) throw new Error('its second header is lost');
  let count = 0;
  for (const { key, value } of database.getRange()) {
    unseal(key, value);
    if (++count > entryCount || !database.doesExist(key)) throw new Error('its index is wrong');
  }
  if (count < entryCount) throw new Error('records are missing');
}

/** Commits take turns between two headers. LMDB checks only the first, and without the second forgets a commit. */
function hasHeader(file: string, position: number): boolean {
  const start = Buffer.alloc(64);
  const handle = fs.openSync(file, 'r');
  fs.readSync(handle, start, { position });
  fs.closeSync(handle);
  return start.includes(LMDB_MAGIC);
}
