import { type Database as AnyDatabase, openAsClass } from 'lmdb';
import { PID_IS_TAKEN } from './messages.js';
import type { Database } from './table.js';

// LMDB knows a process by its id, and in two containers on one volume the ids may be the same. The writers' mutex
// holds its owner's id, so if a process with the same id dies while waiting, the kernel frees the mutex under the living owner, and
// two transactions run at once. A first read takes a file lock on the process's id, which the kernel grants to one
// process of the machine, until that one ends. So a process reads before it ever waits for the mutex.

interface DatabaseClass {
  new (name: null, options: object): Database;
  prototype: AnyDatabase;
}

/**
 * Opens an LMDB file. Exits this process if another user of the file has the same process id, and the gateway then
 * starts a new one.
 */
export function openDatabase(path: string, readOnly = false): Database {
  // Without overlappingSync, a commit returns only when it is synced.
  const options = { path, readOnly, noSubdir: true, overlappingSync: false, encoding: 'string' } as const;
  // Constructing a database is itself a write, so the first read is made through the class's prototype.
  const Database = openAsClass(options) as unknown as DatabaseClass;
  const exitIfPidIsTaken = (): void => {
    const isTaken = new RegExp(`^ *${process.pid} `, 'm').test(Database.prototype.readerList());
    if (isTaken) process.exit(PID_IS_TAKEN);
  };
  // This is checked first, because the library would retry a taken lock for ten seconds.
  exitIfPidIsTaken();
  try {
    Database.prototype.useReadTransaction().done();
  } catch (error) {
    exitIfPidIsTaken();
    throw error;
  }
  // The library's own `open` sets isRoot too. Without it, `close` would leave the file open.
  const database = new Database(null, { ...options, isRoot: true });
  // The constructor ended the first read. A second keeps this process in the list of readers, and pins no snapshot.
  database.useReadTransaction().done();
  database.resetReadTxn();
  return database;
}
