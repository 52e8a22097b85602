import { hash, randomUUID } from 'node:crypto';
import { Problem } from '../../problems/problem.js';
import { ENTRY_CELL } from '../draft.js';
import type { Commit } from '../ledger-batch.js';
import type { RedisConnection } from './connection.js';
import type { LedgerRecords } from '../shared-ledgers.js';

// Ledger format 1. PREFIX:ledger:DIGEST is a hash of version, count, revision and the cells, each a JSON string.
// It has no expiry. PREFIX:turn:DIGEST is the owner of a turn. To a script, an empty cell is "".

const PRELUDE = `
local ledger = KEYS[1]
local version, count, revision = unpack(redis.call('HMGET', ledger, 'version', 'count', 'revision'))
if (tonumber(version) or 0) > 1 then return redis.error_reply('NEWERFORMAT ledger') end
if redis.call('EXISTS', ledger) == 1 and not (version == '1' and tonumber(count) and revision) then
  return redis.error_reply('DAMAGED ledger')
end
count = tonumber(count) or 0
`;

// After five arguments come pairs of cell and value: first the expected ones, then the writes.
const COMMIT = `${PRELUDE}
local firstWrite, corrections = 6 + 2 * ARGV[5], {}
for i = 6, firstWrite - 1, 2 do
  local value = redis.call('HGET', ledger, ARGV[i]) or ''
  if value ~= ARGV[i + 1] then table.insert(corrections, {ARGV[i], value}) end
end
if #corrections > 0 or count < tonumber(ARGV[1]) or count > tonumber(ARGV[2]) then return {0, count, corrections} end
count = count + ARGV[3]
-- Redis checks maxmemory only at a script's first write. A change that adds no entry goes through, as HDEL does.
if tonumber(ARGV[3]) <= 0 and firstWrite <= #ARGV then redis.call('HDEL', ledger, 'revision') end
if firstWrite <= #ARGV then redis.call('HSET', ledger, 'version', 1, 'count', count, 'revision', ARGV[4]) end
for i = firstWrite, #ARGV, 2 do
  if ARGV[i + 1] == '' then redis.call('HDEL', ledger, ARGV[i]) else redis.call('HSET', ledger, ARGV[i], ARGV[i + 1]) end
end
return {1, count, {}}
`;

const READ = `${PRELUDE}
return redis.call('HGET', ledger, ARGV[1]) or ''
`;

const LIST = `${PRELUDE}
local all, entries = redis.call('HGETALL', ledger), {}
for i = 1, #all, 2 do
  if all[i]:sub(1, #ARGV[1]) == ARGV[1] then table.insert(entries, all[i + 1]) end
end
return entries
`;

const REVISION = `${PRELUDE}
return revision or ''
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
  const keyOf = (kind: string, name: string): string[] => [
    `${prefix}:${kind}:${hash('sha256', JSON.stringify(name), 'base64url')}`,
  ];
  return {
    async commit(ledger, { expected, fewest, most, writes, growth }) {
      const args = [
        fewest,
        most,
        growth,
        randomUUID(),
        expected.length,
        ...toStored([...expected, ...writes]),
      ];
      const reply = await run(COMMIT, keyOf('ledger', ledger), args);
      const [applied, count, corrections] = reply as [number, number, [string, string][]];
      return {
        isApplied: applied === 1,
        count,
        corrections: corrections.map(([cell, stored]) => [cell, fromStored(stored)]),
      };
    },
    read: async (ledger, cell) => fromStored((await run(READ, keyOf('ledger', ledger), [cell])) as string),
    async list(ledger) {
      const entries = (await run(LIST, keyOf('ledger', ledger), [ENTRY_CELL])) as string[];
      return entries.flatMap((stored) => fromStored(stored) ?? []);
    },
    revision: async (ledger) => (await run(REVISION, keyOf('ledger', ledger), [])) as string,
    takeTurn: async (name, owner, ms) =>
      (await run(TAKE_TURN, keyOf('turn', name), [owner, Math.ceil(ms)])) === 1,
  };
}
