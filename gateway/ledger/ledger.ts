import { randomBytes } from 'node:crypto';
import type { Upstream } from '../bridge/upstream.js';
import type { UpstreamConfig } from '../config/config.js';
import type { Reservation } from '../memory/budget.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import { Problem } from '../problems/problem.js';
import type { EventGroup } from '../store/history.js';
import type { LedgerHead, LedgerStore, Stored } from '../store/store.js';
import { hostOf } from '../support/hosts.js';
import { atAddress, type UpstreamStatus } from './attention/outages.js';
import type { LedgerRef } from './bind-rows.js';
import type { HistoryEvent } from './history.js';
import type { Entry, OpenCall, Removal } from './record.js';
import { currentEntry } from './rules.js';
import type { UnclaimedLedger } from './stored/directory.js';
import { addressDigest, type LedgerClaim, type UpstreamVisibilityCheck } from './stored/identity.js';
import { noteFirstHost, parseStored, readRecord } from './stored/read-record.js';
import { Records } from './stored/records.js';

/** An entry as read for a listing, with its entry key and the ledger that it belongs to. */
export interface ListedEntry extends Entry, LedgerRef {
  key: string;
  /** Who removed the entry, and when. It is set only on the entries in `LedgerContents.toStop`. */
  removed?: Removal | undefined;
}

/** All the entries of a ledger. Both lists are ordered by the label `number`, and then by entry key. */
export interface LedgerContents {
  entries: readonly ListedEntry[];
  /** Entries that were forgotten, pruned or moved, and may still be running. */
  toStop: readonly ListedEntry[];
}

/**
 * The stored list of what one route has created, or should create, on one upstream. An instance belongs to one
 * configuration, and a reload replaces it. Its methods reject with a Problem if the store fails.
 */
export interface Ledger extends LedgerRef, LedgerDependencies {
  readonly config: UpstreamConfig;
  /** Returns the id under which the ledger is stored. */
  id(): Promise<string>;
  /** Returns the problem that rejects every change while the config and the store disagree about its owner. */
  identityConflict(): Promise<Problem | undefined>;
  /** Returns the ledger's revision and counters, without reading its entries. */
  head(): Promise<LedgerHead>;
  /** Reads all entries. It reserves no memory for them, so a gateway should use `listTogether` instead. */
  contents(): Promise<LedgerContents>;
  status(): Promise<UpstreamStatus>;
  history(): Promise<EventGroup<HistoryEvent>[]>;
  /** Runs a transaction that only reads. */
  read<T>(use: (records: Records) => T): Promise<T>;
  /**
   * Runs a transaction that may write. `extraEntries` lets it exceed `limits.ledgerEntries` by that many, which a move
   * needs until its reply has arrived.
   */
  update<T>(change: (records: Records) => T, extraEntries?: number): Promise<T>;
  /** Creates the record of a call that is about to be sent: a unique token, and the time when its reply is overdue. */
  openCall(): OpenCall;
}

/** The ledgers that a request or a command is about. */
export interface LedgerSelection {
  ledgers: Ledger[];
  /** The request is for a site (all upstreams that have this ledger), so entries and rows name their `upstream`. */
  isSite: boolean;
  /** The ledger at this path of every upstream that the caller may use, whether it is selected or not. */
  site: Ledger[];
  /** The memory reservation for whatever is read from the ledgers. It lasts until the request or the command ends. */
  memory: Reservation;
  /** Whether a notice may name an upstream with this scope. By default it may name any. */
  maySee?: UpstreamVisibilityCheck | undefined;
  /** The caller may write but not read, so a plan's warnings must not name the entries that are not among its rows. */
  hidesEntries?: boolean | undefined;
}

/** What a ledger needs from the process that it is in. */
export interface LedgerDependencies {
  readonly store: LedgerStore;
  /** The process does not change ledgers, so opening one must not write to it. */
  readonly isReadOnly: boolean;
  /** Loads the upstream's client. That is slow, so only code that sends calls should do it. */
  connect(): Promise<Upstream>;
  /** Looks up which stored ledger is this upstream's. */
  claim(): Promise<LedgerClaim>;
  /** Lists the stored ledgers that no upstream claims, and that could be this one under an earlier name or address. */
  unclaimed(): Promise<UnclaimedLedger[]>;
  /** Resolves once a gateway that is starting has recorded any outage that it missed. */
  whenMonitored(): Promise<unknown>;
  /** Whether a reload has replaced this ledger. */
  isRetired(): boolean;
  /** Returns this ledger, or its replacement after a reload. Returns undefined if a reload has removed it. */
  successor(): Promise<Ledger | undefined>;
  /**
   * This process's calls that still wait in their upstream's queue. Setting `isRecalled` cancels one, so that it reads
   * its entry again before anything is sent.
   */
  readonly queued: Set<{ key: string; isRecalled: boolean }>;
}

// Added to a call's timeout before it counts as overdue, to allow for a slow store and clock skew between replicas.
const GRACE_MS = 2000;

const TOKEN_PREFIX = `${randomBytes(9).toString('base64url')}.`;
let lastToken = 0;

/** Creates the ledger of one route on one upstream. It does not access the store until it is first used. */
export function createLedger(
  config: UpstreamConfig,
  spec: LedgerSpec,
  dependencies: LedgerDependencies,
): Ledger {
  const { store, isReadOnly } = dependencies;
  const { name: upstream, limits, timeoutMs } = config;
  const context = { spec, maxCharacters: limits.ledgerCharacters, host: hostOf(new URL(config.url)) };
  const address = addressDigest(config);
  // It stays unset during an identity conflict, so that the store is asked again until `adopt` has settled that.
  let ownedId: string | undefined;
  let loading: { revision: string; contents: Promise<LedgerContents> } | undefined;
  // The reference is weak, because the ledgers of all upstreams may not fit in the heap at once.
  let cached: { revision: string; contents: WeakRef<LedgerContents> } | undefined;

  async function open(): Promise<LedgerClaim> {
    if (ownedId !== undefined) return { id: ownedId, hasConflict: false };
    const claim = await dependencies.claim();
    if (claim.hasConflict) return claim;
    if (!isReadOnly)
      await store.update(claim.id, 0, (tables) => {
        noteFirstHost(tables, context.host);
        new Records(context, tables).updateStatus((status, now) => atAddress(status, address, now));
      });
    ownedId = claim.id;
    return claim;
  }

  const id = async (): Promise<string> => (await open()).id;
  const head = async (): Promise<LedgerHead> => store.head(await id());

  async function identityConflict(): Promise<Problem | undefined> {
    return (await open()).hasConflict ? identityProblem(upstream, spec) : undefined;
  }

  async function read<T>(use: (records: Records) => T): Promise<T> {
    return store.update(await id(), 0, (tables) => use(new Records(context, tables)));
  }

  function update<T>(change: (records: Records) => T, extraEntries = 0): Promise<T> {
    if (ownedId === undefined)
      return identityConflict().then((problem) =>
        problem ? Promise.reject(problem) : update(change, extraEntries),
      );
    return store.update(ownedId, limits.ledgerEntries + extraEntries, (tables) =>
      change(new Records(context, tables)),
    );
  }

  async function load(revision: string): Promise<LedgerContents> {
    try {
      const firstHost = await read((records) => records.firstHost());
      const toListed = (stored: Stored): ListedEntry => {
        const record = readRecord(spec, stored, () => firstHost);
        // The spread comes last. Otherwise V8 gives each object a hidden class of its own, and reads them far slower.
        return { key: record.key, upstream, spec, removed: record.removed, ...currentEntry(spec, record)! };
      };
      const entries = (await store.list(await id(), toListed)).sort(compareEntries);
      const toStop = (await store.list(await id(), toListed, 'toStop')).sort(compareEntries);
      // An entry that was forgotten between the two reads is in both.
      const removedKeys = new Set(toStop.map(({ key }) => key));
      const contents = { entries: entries.filter(({ key }) => !removedKeys.has(key)), toStop };
      cached = { revision, contents: new WeakRef(contents) };
      return contents;
    } finally {
      loading = undefined;
    }
  }

  async function contents(): Promise<LedgerContents> {
    const { revision } = await head();
    // Only one load runs at a time, however many ask while the ledger keeps changing.
    if (loading && loading.revision !== revision) await loading.contents.catch(() => undefined);
    const unchanged = cached?.revision === revision && cached.contents.deref();
    if (unchanged) return unchanged;
    loading ??= { revision, contents: load(revision) };
    return loading.contents;
  }

  return {
    ...dependencies,
    upstream,
    config,
    spec,
    id,
    identityConflict,
    head,
    contents,
    read,
    update,
    async status() {
      await dependencies.whenMonitored();
      const status = await read((records) => records.status());
      // A read-only process has not stored a change of address, but must not overlook it.
      return isReadOnly ? atAddress(status, address, Date.now()) : status;
    },
    async history() {
      const groups = await store.history(await id());
      return groups.map(({ events, count }) => ({ events: events.map(parseStored<HistoryEvent>), count }));
    },
    openCall() {
      const startedAt = Date.now();
      lastToken++;
      return {
        token: TOKEN_PREFIX + lastToken,
        startedAt,
        dueAt: startedAt + (spec.operation.timeoutMs ?? timeoutMs) + GRACE_MS,
      };
    },
  };
}

/** The message names no other upstream and no address, since the caller may not be allowed to see those. */
function identityProblem(upstream: string, { path }: LedgerSpec): Problem {
  const detail =
    `The config and the store disagree about which ${path} belongs to upstream "${upstream}": a name points to one stored ledger, and its address to another. Nothing is sent from them until this is settled. ` +
    'If the config is wrong, correct it. If the upstreams were renamed, run `nmm-gateway adopt --by address`. If they moved to other addresses, run `nmm-gateway adopt --by name`.';
  return new Problem('ledger-identity', detail, { outcome: 'not-sent' });
}

let collator: Intl.Collator | undefined;

/** Compares entries by their label `number`, and then by key. */
export function compareEntries(a: ListedEntry, b: ListedEntry): number {
  const numberOf = ({ labels: { number } }: ListedEntry): number =>
    typeof number === 'number' ? number : Number.MAX_VALUE;
  const difference = numberOf(a) - numberOf(b);
  if (difference !== 0) return difference;
  // Numeric collation puts 239.1.1.9 before 239.1.1.10.
  collator ??= new Intl.Collator('en', { numeric: true });
  return collator.compare(a.key, b.key);
}
