import { randomUUID } from 'node:crypto';
import { Problem } from '../../problems/problem.js';
import { digest } from '../draft.js';
import { MAX_GROUPS, MAX_REPEATS } from '../history.js';
import type { Commit } from '../ledger-batch.js';
import type { RedisConnection } from './connection.js';
import type { LedgerBackend, EntryPage } from '../shared-ledgers.js';

// Ledger format 3. PREFIX:ledger:DIGEST is a hash with no expiry. It holds version, count, revision, the cells, and
// the history as ../history.ts describes it: the position in events, repeats and group, the rings in event:SLOT and
// repeat:SLOT, and in start:SLOT the number of repeats before each group. Events and cells are JSON strings, and to
// a script an empty cell is "". Format 2 has no list to stop and no groups of events, and format 1 has no events or
// notes either. The first change raises the format. PREFIX:turn:DIGEST is the owner of a lease.

const PRELUDE = `
local function open(key)
  local version, count, revision = unpack(redis.call('HMGET', key, 'version', 'count', 'revision'))
  if (tonumber(version) or 0) > 3 then error({err = 'NEWERFORMAT ledger'}) end
  if redis.call('EXISTS', key) == 1 and not (version and version:match('^[123]$') and tonumber(count) and revision) then
    error({err = 'DAMAGED ledger'})
  end
  return tonumber(count) or 0, revision or ''
end
local ledger = KEYS[1]
local count, revision = open(ledger)
local events, repeats, group = unpack(redis.call('HMGET', ledger, 'events', 'repeats', 'group'))
events, repeats = tonumber(events) or 0, tonumber(repeats) or 0
`;

// After six arguments come pairs: events with their groups, expected cells with their values, and then the writes.
const COMMIT = `${PRELUDE}
if KEYS[2] and (count == 0 or open(KEYS[2]) > 0) then return {-1, count, {}} end
local firstExpected, corrections = 7 + 2 * ARGV[6], {}
local firstWrite = firstExpected + 2 * ARGV[5]
for i = firstExpected, firstWrite - 1, 2 do
  local value = redis.call('HGET', ledger, ARGV[i]) or ''
  if value ~= ARGV[i + 1] then table.insert(corrections, {ARGV[i], value}) end
end
if #corrections > 0 or count < tonumber(ARGV[1]) or count > tonumber(ARGV[2]) then return {0, count, corrections} end
if firstWrite > #ARGV and firstExpected == 7 and not KEYS[2] then return {1, count, {}} end
count = count + ARGV[3]
-- Redis checks maxmemory only at a script's first write. A change that adds no entry goes through, as HDEL does.
if tonumber(ARGV[3]) <= 0 then redis.call('HDEL', ledger, 'revision') end
redis.call('HSET', ledger, 'version', 3, 'count', count, 'revision', ARGV[4])
for i = 7, firstExpected - 1, 2 do
  if ARGV[i + 1] ~= '' and ARGV[i + 1] == group then
    redis.call('HSET', ledger, 'repeat:' .. repeats % ${MAX_REPEATS}, ARGV[i])
    repeats = repeats + 1
  else
    redis.call('HSET', ledger, 'event:' .. events % ${MAX_GROUPS}, ARGV[i], 'start:' .. events % ${MAX_GROUPS}, repeats)
    events = events + 1
  end
  group = ARGV[i + 1]
end
redis.call('HSET', ledger, 'events', events, 'repeats', repeats, 'group', group or '')
for i = firstWrite, #ARGV, 2 do
  if ARGV[i + 1] == '' then redis.call('HDEL', ledger, ARGV[i]) else redis.call('HSET', ledger, ARGV[i], ARGV[i + 1]) end
end
if KEYS[2] then redis.call('RENAME', ledger, KEYS[2]) end
return {1, count, {}}
`;

const PAGE = `${PRELUDE}
return redis.call('HSCAN', ledger, ARGV[1], 'MATCH', ARGV[2] .. '*', 'COUNT', 500)
`;

const HEAD = `${PRELUDE}
return {count, revision, events, repeats}
`;

const HISTORY = `${PRELUDE}
local groups, finish = {}, repeats
for n = events - 1, math.max(0, events - ${MAX_GROUPS}), -1 do
  local opening, start = unpack(redis.call('HMGET', ledger, 'event:' .. n % ${MAX_GROUPS}, 'start:' .. n % ${MAX_GROUPS}))
  local kept = {}
  start = tonumber(start) or 0
  for r = finish - 1, math.max(start, repeats - ${MAX_REPEATS}), -1 do
    table.insert(kept, redis.call('HGET', ledger, 'repeat:' .. r % ${MAX_REPEATS}) or '')
  end
  table.insert(kept, opening or '')
  if opening then table.insert(groups, {kept, finish - start + 1}) end
  finish = start
end
return groups
`;

// The common prefix of the ledgers' keys is passed as a key, so that the client adds its own keyPrefix to it.
const SURVEY = `
local found = redis.call('SCAN', ARGV[1], 'MATCH', KEYS[1]:gsub('%p', '\\\\%0') .. '*', 'COUNT', 5000)
for i, key in ipairs(found[2]) do found[2][i] = key:sub(#KEYS[1] + 1) end
return found
`;

const ACQUIRE_LEASE = `
if (redis.call('GET', KEYS[1]) or ARGV[1]) ~= ARGV[1] then return 0 end
redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
return 1
`;

const toStored = (cells: Commit['writes']): string[] =>
  cells.flatMap(([cell, value]) => [cell, value === null ? '' : JSON.stringify(value)]);

function fromStored(stored: string): string | null {
  if (stored === '') return null;
  try {
    const value: unknown = JSON.parse(stored);
    if (typeof value === 'string' && JSON.stringify(value) === stored) return value;
  } catch {
    // Reported below.
  }
  throw new Problem('store-unavailable', 'A ledger in Redis has a damaged entry, which is left as it is.');
}

/** Implements the operations on ledgers as Lua scripts, each of which is atomic. */
export function createRedisLedgers({ run }: RedisConnection, prefix: string): LedgerBackend {
  const keyOf = (ledger: string): string => `${prefix}:ledger:${ledger}`;
  return {
    async commit(ledger, { expected, minCount, maxCount, writes, growth, events, moveTo }) {
      const numbers = [minCount, maxCount, growth, randomUUID(), expected.length, events.length];
      const logged = events.flatMap(([event, group]) => [JSON.stringify(event), group ?? '']);
      const texts = [...logged, ...toStored([...expected, ...writes])];
      const reply = await run(COMMIT, [ledger, moveTo ?? []].flat().map(keyOf), [...numbers, ...texts]);
      const [verdict, count, corrections] = reply as [number, number, [string, string][]];
      return {
        isApplied: verdict === 1,
        isMoveRefused: verdict === -1,
        count,
        corrections: corrections.map(([cell, stored]) => [cell, fromStored(stored)]),
      };
    },
    async page(ledger, cellPrefix, from = '0') {
      const [next, found] = (await run(PAGE, [keyOf(ledger)], [from, cellPrefix])) as [string, string[]];
      const entries: EntryPage['entries'] = [];
      for (let at = 0; at < found.length; at += 2) entries.push([found[at]!, fromStored(found[at + 1]!)!]);
      return { entries, next: next === '0' ? undefined : next };
    },
    async head(ledger) {
      const reply = (await run(HEAD, [keyOf(ledger)], [])) as [number, string, number, number];
      const [count, revision, events, repeats] = reply;
      return { count, revision, events, repeats };
    },
    async history(ledger) {
      const groups = (await run(HISTORY, [keyOf(ledger)], [])) as [string[], number][];
      return groups.map(([kept, count]) => ({
        events: kept.flatMap((each) => fromStored(each) ?? []),
        count,
      }));
    },
    async listIds() {
      const digests = new Set<string>();
      let cursor = '0';
      do {
        const [next, found] = (await run(SURVEY, [keyOf('')], [cursor])) as [string, string[]];
        for (const each of found) if (/^[\w-]{43}$/.test(each)) digests.add(each);
        cursor = next;
      } while (cursor !== '0');
      return [...digests];
    },
    acquireLease: async (name, owner, ms) =>
      (await run(ACQUIRE_LEASE, [`${prefix}:turn:${digest(name)}`], [owner, Math.ceil(ms)])) === 1,
  };
}
