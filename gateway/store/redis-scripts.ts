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

const IF_OWNER = `${PRELUDE}
if redis.call('HGET', record, 'owner') ~= owner then return end
`;

export const CLAIM = `${PRELUDE}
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

export const RENEW = `${IF_OWNER}
redis.call('HSET', record, 'leaseUntil', now + leaseMs)
keepFor(leaseMs + ttlMs)
`;

export const FINISH = `${IF_OWNER}
redis.call('HSET', record, 'answer', ARGV[4])
keepFor(ttlMs)
`;

export const RELEASE = `${IF_OWNER}
redis.call('DEL', record)
redis.call('ZREM', index, record)
`;
