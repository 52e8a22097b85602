import type { DiskTable } from './table.js';
import type { ClaimReply, KeyLease } from '../shared-keys.js';

// Disk format 1. key/ID is a record, expiry/TIME/ID indexes the records by expiry, and "keys" has their totals.

interface KeyRecord {
  fingerprint: string;
  owner: string;
  leaseUntil: number;
  expiresAt: number;
  answer?: string;
}

interface KeyCounts {
  records: number;
  bytes: number;
}

/** The operations on idempotency keys, as the store's process runs them inside a transaction. */
export interface DiskKeys {
  claim(lease: KeyLease): ClaimReply;
  renew(lease: KeyLease): void;
  finish(lease: KeyLease, answer: string): void;
  release(lease: KeyLease): void;
  /** Removes a few expired keys, and says whether there were any. */
  sweep(): boolean;
}

const SWEEP_RECORDS = 32;

const expiryKey = (id: string, { expiresAt }: KeyRecord): string =>
  `expiry/${String(expiresAt).padStart(17, '0')}/${id}`;

/** Implements the operations on idempotency keys on a disk table. */
export function createDiskKeys(table: DiskTable): DiskKeys {
  const read = (id: string): KeyRecord | undefined => table.get(`key/${id}`);
  const readCounts = (): KeyCounts => table.get('keys') ?? { records: 0, bytes: 0 };

  function replace(id: string, before: KeyRecord | undefined, after: KeyRecord | undefined): void {
    if (before) table.remove(expiryKey(id, before));
    if (after) {
      table.put(`key/${id}`, after);
      table.put(expiryKey(id, after), [id, after.expiresAt]);
    } else table.remove(`key/${id}`);
    const { records, bytes } = readCounts();
    table.put('keys', {
      records: records + Number(!!after) - Number(!!before),
      bytes: bytes + Buffer.byteLength(after?.answer ?? '') - Buffer.byteLength(before?.answer ?? ''),
    });
  }

  function updateIfOwner(
    { id, owner }: KeyLease,
    change: (record: KeyRecord) => KeyRecord | undefined,
  ): void {
    const record = read(id);
    if (record?.owner === owner && record.answer === undefined) replace(id, record, change(record));
  }

  function sweep(): boolean {
    const oldest = table.range<[string, number]>('expiry/', SWEEP_RECORDS).map(({ value }) => value);
    const expired = oldest.filter(([, expiresAt]) => expiresAt <= Date.now());
    for (const [id] of expired) replace(id, read(id), undefined);
    return expired.length > 0;
  }

  function isFull({ maxRecords, maxBytes }: KeyLease): boolean {
    const { records, bytes } = readCounts();
    return records >= maxRecords || bytes >= maxBytes;
  }

  function leaseTimes({ leaseMs, ttlMs }: KeyLease): Pick<KeyRecord, 'leaseUntil' | 'expiresAt'> {
    const leaseUntil = Date.now() + leaseMs;
    return { leaseUntil, expiresAt: leaseUntil + ttlMs };
  }

  return {
    claim(lease) {
      const { id, owner } = lease;
      const record = read(id);
      if (record && record.expiresAt > Date.now()) {
        const { fingerprint, answer, leaseUntil } = record;
        if (answer !== undefined) return { state: 'answered', fingerprint, answer };
        return { state: leaseUntil > Date.now() ? 'running' : 'interrupted', fingerprint };
      }
      if (record) replace(id, record, undefined);
      while (isFull(lease)) if (!sweep()) return { state: 'full' };
      table.assertFreeSpace();
      replace(id, undefined, { fingerprint: lease.fingerprint, owner, ...leaseTimes(lease) });
      return { state: 'claimed' };
    },
    renew: (lease) => updateIfOwner(lease, (record) => ({ ...record, ...leaseTimes(lease) })),
    finish: (lease, answer) =>
      updateIfOwner(lease, (record) => ({ ...record, answer, expiresAt: Date.now() + lease.ttlMs })),
    release: (lease) => updateIfOwner(lease, () => undefined),
    sweep,
  };
}
