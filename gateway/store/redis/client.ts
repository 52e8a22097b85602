import { Redis } from 'ioredis';
import { readRedisUrl } from '../../config/schema/redis-url.js';
import { Problem } from '../../problems/problem.js';

/** How long one Redis command may take. */
export const TIMEOUT_MS = 1000;
const RETRY_MS = 500;

/** Creates a client that reconnects by itself, and never queues or repeats a command. */
export function createRedisClient(url: string): Redis {
  return new Redis({
    ...readRedisUrl(url),
    // A command must fail at once, and must not run later, after the gateway has reported it as failed.
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    commandTimeout: TIMEOUT_MS,
    socketTimeout: 5 * TIMEOUT_MS,
    retryStrategy: () => RETRY_MS,
    // After a failover the old primary keeps its connections, while its name leads to the new one.
    reconnectOnError: ({ message }) => /\b(READONLY|MASTERDOWN)\b/.test(message),
  });
}

const CAUSES: [RegExp, string][] = [
  [/\bREADONLY\b/, 'READONLY: it is a replica, and store.redis must lead to the primary'],
  [/\bWRONGPASS\b/, 'WRONGPASS: correct the user and password in store.redis'],
  [/\bNOAUTH\b/, 'NOAUTH: add the password to store.redis'],
  [/permissions to run the 'time'/, 'NOPERM: allow this user the command TIME'],
  [
    /\bNOPERM\b|can't (?:run this command|access)|ACL failure/,
    'NOPERM: allow this user +@scripting +@read +@write +time, and the keys under store.prefix',
  ],
  [
    /\b(?:CROSSSLOT|MOVED|CLUSTERDOWN)\b|cluster mode/,
    'it is a Redis Cluster, which is not supported: use a single primary',
  ],
  [
    /\bSENTINEL\b/,
    'it is a Redis Sentinel, which is not supported: store.redis must lead to the primary itself',
  ],
  [/\bMISCONF\b/, 'MISCONF: it cannot write to its disk'],
  [/\bWRONGTYPE\b/, 'WRONGTYPE: something else has written under store.prefix'],
  [/\bNEWERFORMAT\b/, 'a record has a newer format: upgrade nmm-gateway, or use another store.prefix'],
  [/\bDAMAGED\b/, 'a ledger is damaged, and is left as it is: restore it, or delete its key to start empty'],
  [/trial record/, 'it did not keep a trial record'],
  [/DB index/, 'it has no database of the number in store.redis'],
  [/timed out|timeout/i, 'it does not answer in time'],
  [/isn't writeable|Connection is closed|max retries/, 'no connection'],
];

/** Describes an error in the gateway's own words, because Redis may quote the command, and with it a password. */
export function describeRedisError({ code, message }: NodeJS.ErrnoException): string {
  const cause = code ?? CAUSES.find(([pattern]) => pattern.test(message))?.[1] ?? message.split(' ', 1)[0];
  return `Redis is unavailable (${cause}).`;
}

/** Converts an error of Redis into a `store-full` or `store-unavailable` problem. */
export function redisProblem(error: Error): Problem {
  return /\bOOM\b/.test(error.message)
    ? new Problem('store-full', 'Redis is out of memory. Raise its maxmemory, or lower idempotency.ttlMs.')
    : new Problem('store-unavailable', describeRedisError(error));
}

/**
 * Returns an error if the server is a Sentinel, which accepts connections like any Redis but knows none of the
 * commands that the store needs.
 */
export async function findSentinelError(client: Redis): Promise<Error | undefined> {
  const info = await client.info('server').catch(() => '');
  return /^(?:redis|server)_mode:sentinel/m.test(info) ? new Error('SENTINEL') : undefined;
}

/**
 * Whether an error is how a Sentinel refuses SELECT. The connection still becomes ready, and `findSentinelError` can
 * then tell.
 */
export function isSelectUnknown({ message }: Error): boolean {
  return /unknown command .select/i.test(message);
}

/** Whether Redis's eviction policy is safe for the store, with a sentence that says why. */
export interface EvictionCheck {
  isSafe: boolean;
  message: string;
}

/** Checks whether Redis could evict records when it is full. It uses INFO, because managed services disable CONFIG. */
export async function checkEvictionPolicy(client: Redis): Promise<EvictionCheck> {
  const info = await client.info('memory').catch(() => '');
  const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1];
  if (policy === 'noeviction') return { isSafe: true, message: 'Redis has maxmemory-policy noeviction.' };
  const finding = policy
    ? `Redis has maxmemory-policy ${policy}`
    : 'Redis does not tell its maxmemory-policy';
  const when = /^maxmemory:0\s/m.test(info) ? 'once it has a maxmemory and reaches it' : 'when it is full';
  const lost = policy?.startsWith('volatile') ? 'Idempotency-Keys' : 'ledgers and Idempotency-Keys';
  return {
    isSafe: false,
    message: `${finding}, so ${when} it may evict ${lost}, and a write may run twice. Set it to noeviction.`,
  };
}
