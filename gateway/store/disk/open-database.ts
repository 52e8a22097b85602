import { type Database as AnyDatabase, openAsClass } from 'lmdb';
import { PID_IS_TAKEN } from './messages.js';
import type { Database } from './table.js';

// LMDB knows a process by its id, and in two containers on one volume the ids may be the same. The writers' mutex
// holds its owner's id, so if a namesake dies while it waits, the kernel frees the mutex under the living owner, and
// two transactions run at once. A first read takes a file lock on the process's id, which the kernel grants to one
// process of the machine, until that one ends. So a process reads before it ever waits for the mutex.

interface DatabaseClass {
  new (name: null, options: object): Database;
  prototype: AnyDatabase;
}

/** Ends this process if another user of the file has its id. The gateway then starts one with the next id. */
export function openDatabase(path: string, readOnly = false): Database {
  // Without overlappingSync, a commit returns only when it is synced.
  const options = { path, readOnly, noSubdir: true, overlappingSync: false, encoding: 'string' } as const;
  // Making a database is itself a write, so the id is claimed through the class.
  const Database = openAsClass(options) as unknown as DatabaseClass;
  const leaveIfTaken = (): void => {
    const isTaken = new RegExp(`^ *${process.pid} `, 'm').test(Database.prototype.readerList());
    if (isTaken) process.exit(PID_IS_TAKEN);
  };
  // The library would try for the lock for ten seconds.
  leaveIfTaken();
  try {
    Database.prototype.useReadTransaction().done();
  } catch (error) {
    leaveIfTaken();
    throw error;
  }
  // As `open` makes it. Only a root closes the file.
  const database = new Database(null, { ...options, isRoot: true });
  // That ended the read. Another one keeps this process in the list, and holds no snapshot once it is done.
  database.useReadTransaction().done();
  database.resetReadTxn();
  return database;
}
