import { hash, randomUUID } from 'node:crypto';
import type { Target } from '../bridge/target.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { Book, LedgerStore } from '../store/store.js';
import { addAttempt, findById, moveId, readRecord, removeRecord, revokeId, writeRecord } from './book.js';
import { findDifferences } from './fields.js';
import {
  assertKeepable,
  type Attempt,
  currentEntry,
  type Entry,
  type Id,
  type LedgerRecord,
  type Wish,
} from './record.js';
import { type Ending, type Result, settle } from './settle.js';

export interface Listed extends Entry {
  key: string;
}

/** The record of what one route was asked to create. Each method rejects with a Problem if the store fails. */
export interface Ledger {
  readonly name: string;
  readonly target: Target;
  readonly spec: LedgerSpec;
  /** By the label `number`, and then by key. */
  list(): Promise<readonly Listed[]>;
  get(key: string): Promise<Entry | undefined>;
  newAttempt(wish: Wish): Attempt;
  /** Resolves when it is durable that the call may have left. */
  begin(key: string, attempt: Attempt): Promise<void>;
  finish(key: string, attempt: Attempt, ending: Ending, source: Source): Promise<Settled>;
  forget(key: string): Promise<Entry | undefined>;
  forgetId(id: Id): Promise<void>;
  revokeId(id: Id): Promise<void>;
}

/** Where a call came from: the route itself, a row of a file, or an entry that is sent again. */
export type Source = 'route' | 'file' | 'entry';

export interface Settled {
  result: Result;
  entry: Entry | undefined;
}

export const FORGOTTEN =
  'The entry is forgotten. This stops nothing: whatever runs on the upstream goes on running.';

// Beyond the call's own deadline, for a slow store and for the clocks of replicas.
const GRACE_MS = 60_000;

export function createLedger(target: Target, spec: LedgerSpec, store: LedgerStore): Ledger {
  const { name: upstream, url } = target.config;
  // Every NMM_URL makes an upstream called "default". The URL is hashed, as its query may hold a secret.
  const name = `${upstream === 'default' ? `url:${hash('sha256', url, 'base64url')}` : upstream} ${spec.operation.path}`;
  const update = <T>(change: (book: Book) => T): Promise<T> =>
    store.update(name, target.config.limits.ledgerEntries, change);
  let listed: { revision: string; entries: Listed[] } | undefined;

  function finish(book: Book, key: string, attempt: Attempt, ending: Ending, source: Source): Settled {
    const record = readRecord(book, key);
    const before = record?.entry;
    const { result, entry } = settle(before, {
      attempt,
      ending,
      isWanted: source !== 'route',
      isSame: () => findDifferences(spec, before!.fields, attempt.fields).length === 0,
      at: Date.now(),
    });
    // It was forgotten while the restore's call was on its way.
    if (!record && source === 'entry') return { result, entry: undefined };
    const attempts = entry?.mayBeRunning
      ? []
      : (record?.attempts ?? []).filter(({ token }) => token !== attempt.token);
    moveId(book, key, before?.id, entry?.id);
    writeRecord(book, { key, entry, attempts });
    return { result, entry: currentEntry({ key, entry, attempts }) };
  }

  return {
    name,
    target,
    spec,
    async list() {
      const revision = await store.revision(name);
      if (listed?.revision === revision) return listed.entries;
      const records = (await store.list(name)).map((text) => JSON.parse(text) as LedgerRecord);
      const entries = records.map((record) => ({ ...currentEntry(record)!, key: record.key })).sort(inOrder);
      listed = { revision, entries };
      return entries;
    },
    async get(key) {
      const text = await store.get(name, key);
      return text === undefined ? undefined : currentEntry(JSON.parse(text) as LedgerRecord);
    },
    newAttempt: ({ fields, labels }) => ({
      fields,
      labels,
      token: randomUUID(),
      startedAt: Date.now(),
      dueAt: Date.now() + target.config.timeoutMs + GRACE_MS,
    }),
    begin: (key, attempt) =>
      update((book) =>
        addAttempt(book, readRecord(book, key) ?? { key, attempts: [] }, assertKeepable(attempt)),
      ),
    finish: (key, attempt, ending, source) =>
      update((book) => finish(book, key, assertKeepable(attempt), ending, source)),
    forget: (key) => update((book) => remove(book, readRecord(book, key))),
    forgetId: (id) => update((book) => void remove(book, findById(book, id))),
    revokeId: (id) => update((book) => revokeId(book, id)),
  };
}

function remove(book: Book, record: LedgerRecord | undefined): Entry | undefined {
  if (record) removeRecord(book, record);
  return record && currentEntry(record);
}

let collator: Intl.Collator | undefined;

function inOrder(a: Listed, b: Listed): number {
  const numberOf = ({ labels: { number } }: Listed): number =>
    typeof number === 'number' ? number : Number.MAX_VALUE;
  // So that 239.1.1.9 comes before 239.1.1.10.
  collator ??= new Intl.Collator('en', { numeric: true });
  return numberOf(a) - numberOf(b) || collator.compare(a.key, b.key);
}
