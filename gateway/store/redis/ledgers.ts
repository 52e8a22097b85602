import { randomUUID } from 'node:crypto';
import { Problem } from '../../problems/problem.js';
import { digest, ENTRY_CELL } from '../draft.js';
import type { Commit } from '../ledger-batch.js';
import type { RedisConnection } from './connection.js';
import type { LedgerRecords, Page } from '../shared-ledgers.js';
import { MAX_EVENTS } from '../store.js';

// Ledger format 2. PREFIX:ledger:DIGEST is a hash of version, count, revision, the number of events so far, the
// last events as event:SLOT, and the cells. Events and cells are JSON strings. It has no expiry. Format 1 lacks
// events and notes, and the first change raises it. PREFIX:turn:DIGEST is the owner of a turn.
// To a script, an empty cell is "".

const PRELUDE = `
local function open(key)
  local version, count, revision, events = unpack(redis.call('HMGET', key, 'version', 'count', 'revision', 'events'))
  if (tonumber(version) or 0) > 2 then error({err = 'NEWERFORMAT ledger'}) end
  if redis.call('EXISTS', key) == 1 and not ((version == '1' or version == '2') and tonumber(count) and revision) then
    error({err = 'DAMAGED ledger'})
  end
  return tonumber(count) or 0, revision or '', tonumber(events) or 0
end
local ledger = KEYS[1]
local count, revision, events = open(ledger)
`;

// After six arguments come the events, and then pairs of cell and value: first the expected ones, then the writes.
const COMMIT = `${PRELUDE}
if KEYS[2] and open(KEYS[2]) > 0 then return {-1, count, {}} end
local firstExpected, corrections = 7 + ARGV[6], {}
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
redis.call('HSET', ledger, 'version', 2, 'count', count, 'revision', ARGV[4], 'events', events + ARGV[6])
for i = 7, firstExpected - 1 do redis.call('HSET', ledger, 'event:' .. (events + i - 7) % ${MAX_EVENTS}, ARGV[i]) end
for i = firstWrite, #ARGV, 2 do
  if ARGV[i + 1] == '' then redis.call('HDEL', ledger, ARGV[i]) else redis.call('HSET', ledger, ARGV[i], ARGV[i + 1]) end
end
if KEYS[2] then redis.call('RENAME', ledger, KEYS[2]) end
return {1, count, {}}
`;

const PAGE = `${PRELUDE}
return redis.call('HSCAN', ledger, ARGV[1], 'MATCH', '${ENTRY_CELL}*', 'COUNT', 500)
`;

const HEAD = `${PRELUDE}
return {count, revision}
`;

const HISTORY = `${PRELUDE}
local history = {}
for n = events - 1, math.max(0, events - ${MAX_EVENTS}), -1 do
  table.insert(history, redis.call('HGET', ledger, 'event:' .. n % ${MAX_EVENTS}) or '')
end
return history
`;

// The key is what all ledgers' keys begin with, as the client may put a prefix of its own before it.
const SURVEY = `
local found = redis.call('SCAN', ARGV[1], 'MATCH', KEYS[1]:gsub('%p', '\\\\%0') .. '*', 'COUNT', 5000)
for i, key in ipairs(found[2]) do found[2][i] = key:sub(#KEYS[1] + 1) end
return found
`;

const TAKE_TURN = `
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

export function createRedisLedgers({ run }: RedisConnection, prefix: string): LedgerRecords {
  const keyOf = (ledger: string): string => `${prefix}:ledger:${ledger}`;
  return {
    async commit(ledger, { expected, fewest, most, writes, growth, events, moveTo }) {
      const numbers = [fewest, most, growth, randomUUID(), expected.length, events.length];
      const texts = [...events.map((event) => JSON.stringify(event)), ...toStored([...expected, ...writes])];
      const reply = await run(COMMIT, [ledger, moveTo ?? []].flat().map(keyOf), [...numbers, ...texts]);
      const [verdict, count, corrections] = reply as [number, number, [string, string][]];
      return {
        isApplied: verdict === 1,
        isInTheWay: verdict === -1,
        count,
        corrections: corrections.map(([cell, stored]) => [cell, fromStored(stored)]),
      };
    },
    async page(ledger, from = '0') {
      const [next, found] = (await run(PAGE, [keyOf(ledger)], [from])) as [string, string[]];
      const entries: Page['entries'] = [];
      for (let at = 0; at < found.length; at += 2) entries.push([found[at]!, fromStored(found[at + 1]!)!]);
      return { entries, next: next === '0' ? undefined : next };
    },
    async head(ledger) {
      const [count, revision] = (await run(HEAD, [keyOf(ledger)], [])) as [number, string];
      return { count, revision };
    },
    history: async (ledger) =>
      ((await run(HISTORY, [keyOf(ledger)], [])) as string[]).flatMap((stored) => fromStored(stored) ?? []),
    async survey() {
      const digests = new Set<string>();
      let cursor = '0';
      do {
        const [next, found] = (await run(SURVEY, [keyOf('')], [cursor])) as [string, string[]];
        for (const each of found) if (/^[\w-]{43}$/.test(each)) digests.add(each);
        cursor = next;
      } while (cursor !== '0');
      return [...digests];
    },
    takeTurn: async (name, owner, ms) =>
      (await run(TAKE_TURN, [`${prefix}:turn:${digest(name)}`], [owner, Math.ceil(ms)])) === 1,
  };
}
