import type { RedisConnection } from './connection.js';
import type { ClaimReply, KeyBackend, KeyLease } from '../shared-keys.js';

// Record format 1. PREFIX:key:ID is a hash of version, fingerprint, owner, leaseUntil and, once known, answer.
// PREFIX:keys is a sorted set of the records by expiry, which bounds their number.
// Times come from Redis, so the replicas' clocks need not agree.

const PRELUDE = `
local record, index, owner, leaseMs, ttlMs = KEYS[1], KEYS[2], ARGV[1], tonumber(ARGV[2]), tonumber(ARGV[3])
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local function keepFor(ms)
  redis.call('PEXPIRE', record, ms)
  redis.call('ZADD', index, now + ms, record)
  if redis.call('PTTL', index) < ms then redis.call('PEXPIRE', index, ms) end
end
`;

// Redis checks maxmemory only at a script's first write. These scripts begin with a write that it always accepts,
// so that a call in flight keeps its lease and has its response stored even when Redis is full.
const IF_OWNER = `${PRELUDE}
if redis.call('HGET', record, 'owner') ~= owner or redis.call('HEXISTS', record, 'answer') == 1 then return end
`;

const CLAIM = `${PRELUDE}
if (tonumber(redis.call('HGET', record, 'version')) or 0) > 1 then return redis.error_reply('NEWERFORMAT key') end
local fingerprint, answer, leaseUntil = unpack(redis.call('HMGET', record, 'fingerprint', 'answer', 'leaseUntil'))
if answer then return {'answered', fingerprint, answer} end
if fingerprint then return {tonumber(leaseUntil) > now and 'running' or 'interrupted', fingerprint} end
-- Counted before any write: Redis checks maxmemory only at a script's first one.
if redis.call('ZCOUNT', index, now, '+inf') >= tonumber(ARGV[5]) then return {'full'} end
redis.call('HSET', record, 'version', 1, 'fingerprint', ARGV[4], 'owner', owner, 'leaseUntil', now + leaseMs)
redis.call('ZREMRANGEBYSCORE', index, '-inf', now - 1)
keepFor(leaseMs + ttlMs)
return {'claimed'}
`;

const RENEW = `${IF_OWNER}
keepFor(leaseMs + ttlMs)
redis.call('HSET', record, 'leaseUntil', now + leaseMs)
`;

const FINISH = `${IF_OWNER}
keepFor(ttlMs)
redis.call('HSET', record, 'answer', ARGV[4])
`;

const RELEASE = `${IF_OWNER}
redis.call('DEL', record)
redis.call('ZREM', index, record)
`;

/** Implements the operations on idempotency keys as Lua scripts, each of which is atomic. */
export function createRedisKeys(connection: RedisConnection, prefix: string): KeyBackend {
  const run = (
    script: string,
    { id, owner, leaseMs, ttlMs }: KeyLease,
    ...more: (string | number)[]
  ): Promise<unknown> =>
    connection.run(script, [`${prefix}:key:${id}`, `${prefix}:keys`], [owner, leaseMs, ttlMs, ...more]);
  return {
    isReachable: () => connection.client.status === 'ready',
    async claim(lease) {
      const [state, fingerprint, answer] = (await run(
        CLAIM,
        lease,
        lease.fingerprint,
        lease.maxRecords,
      )) as string[];
      return { state, fingerprint, answer } as ClaimReply;
    },
    renew: (lease) => run(RENEW, lease),
    finish: (lease, answer) => run(FINISH, lease, answer),
    release: (lease) => run(RELEASE, lease),
  };
}
