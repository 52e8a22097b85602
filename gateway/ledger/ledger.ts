import { randomBytes } from 'node:crypto';
import type { Upstream } from '../bridge/upstream.js';
import type { UpstreamConfig } from '../config/config.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { Head, LedgerStore, Stored } from '../store/store.js';
import type { Placed } from './bind-rows.js';
import type { Unclaimed } from './stored/directory.js';
import type { HistoryEvent } from './history.js';
import { parseStored, readFirstHost, readRecord } from './stored/read-record.js';
import type { Entry, OpenCall } from './record.js';
import { Records } from './stored/records.js';
import { currentEntry } from './rules.js';

export interface Listed extends Entry, Placed {
  key: string;
}

/** What a site wants of one route of one upstream, under one configuration. It rejects with a Problem if the store fails. */
export interface Ledger extends Placed, Surroundings {
  readonly config: UpstreamConfig;
  head(): Promise<Head>;
  /** By the label `number`, and then by key. */
  list(): Promise<readonly Listed[]>;
  history(): Promise<HistoryEvent[]>;
  update<T>(change: (records: Records) => T): Promise<T>;
  openCall(): OpenCall;
}

/** What a ledger needs to know of the others. */
export interface Surroundings {
  readonly store: LedgerStore;
  /** Only what sends needs the way to the upstream, which is slow to load. */
  connect(): Upstream | Promise<Upstream>;
  /** Its name in the store. */
  id(): Promise<string>;
  /** The ledgers in the store that no upstream claims, and that could be this one. */
  unclaimed(): Promise<Unclaimed[]>;
  /** Whether a reload has replaced it. */
  isRetired(): boolean;
  /** Itself, or what a reload has put in its place. */
  successor(): Promise<Ledger | undefined>;
  /** The calls of this process that wait for a turn. One that is recalled reads its entry again. */
  readonly queued: Set<{ key: string; isRecalled: boolean }>;
}

// Beyond the call's own deadline, for a slow store and for the clocks of replicas.
const GRACE_MS = 2000;

const TOKEN_PREFIX = `${randomBytes(9).toString('base64url')}.`;
let lastToken = 0;

export function createLedger(config: UpstreamConfig, spec: LedgerSpec, surroundings: Surroundings): Ledger {
  const { store } = surroundings;
  const { name: upstream, limits, timeoutMs } = config;
  let knownId: string | undefined;
  let listing: { revision: string; entries: Promise<Listed[]> } | undefined;
  // Weak, since a site's ledgers need not all fit the heap at once.
  let listed: { revision: string; entries: WeakRef<Listed[]> } | undefined;

  const id = async (): Promise<string> => (knownId ??= await surroundings.id());
  const head = async (): Promise<Head> => store.head(await id());

  function update<T>(change: (records: Records) => T): Promise<T> {
    if (knownId === undefined) return id().then(() => update(change));
    return store.update(knownId, limits.ledgerEntries, (tables) =>
      change(new Records(spec, tables, limits.ledgerCharacters)),
    );
  }

  async function readAll(revision: string): Promise<Listed[]> {
    try {
      const firstHost = await store.update(await id(), 0, readFirstHost);
      const read = (stored: Stored): Listed => {
        const record = readRecord(spec, stored, () => firstHost);
        return { ...currentEntry(spec, record)!, key: record.key, upstream, spec };
      };
      const entries = (await store.list(await id(), read)).sort(inOrder);
      listed = { revision, entries: new WeakRef(entries) };
      return entries;
    } finally {
      listing = undefined;
    }
  }

  async function list(): Promise<Listed[]> {
    const wanted = (await head()).revision;
    // One reading at a time, however many ask while the ledger keeps changing.
    if (listing && listing.revision !== wanted) await listing.entries.catch(() => undefined);
    const kept = listed?.revision === wanted && listed.entries.deref();
    return kept || (listing ??= { revision: wanted, entries: readAll(wanted) }).entries;
  }

  return {
    ...surroundings,
    upstream,
    config,
    spec,
    id,
    head,
    list,
    update,
    history: async () => (await store.history(await id())).map(parseStored<HistoryEvent>),
    openCall() {
      const startedAt = Date.now();
      return {
        token: TOKEN_PREFIX + ++lastToken,
        startedAt,
        dueAt: startedAt + (spec.operation.timeoutMs ?? timeoutMs) + GRACE_MS,
      };
    },
  };
}

let collator: Intl.Collator | undefined;

export function inOrder(a: Listed, b: Listed): number {
  const numberOf = ({ labels: { number } }: Listed): number =>
    typeof number === 'number' ? number : Number.MAX_VALUE;
  // So that 239.1.1.9 comes before 239.1.1.10.
  return (
    numberOf(a) - numberOf(b) ||
    (collator ??= new Intl.Collator('en', { numeric: true })).compare(a.key, b.key)
  );
}
