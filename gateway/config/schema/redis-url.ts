import { isIP } from 'node:net';
import { hostOf } from '../../support/hosts.js';

/** The connection options that a Redis URL can specify, named as the Redis client names them. */
export interface RedisAddress {
  host: string;
  port: number;
  db: number;
  tls?: { servername?: string };
  username?: string;
  password?: string;
  family?: number;
  /** A unix socket, in place of host and port. */
  path?: string;
  keyPrefix?: string;
  connectionName?: string;
}

// The client's other options are not allowed, because they would arrive as strings, or could override the settings that
// prevent a write from running twice.
const QUERY_OPTIONS = ['db', 'family', 'username', 'password', 'path', 'keyPrefix', 'connectionName'];
const ENCODING_ADVICE = 'In a password, write % as %25, / as %2F, ? as %3F and # as %23.';

/**
 * Parses a Redis URL into connection options, and throws if it is invalid. No error message quotes the URL, since any
 * part of it may be a piece of a password.
 */
export function readRedisUrl(text: string): RedisAddress {
  const url = /^\s*rediss?:\/\//i.test(text) ? URL.parse(text) : null;
  if (!url || url.hash.includes('@')) {
    throw new Error(
      `Must be a URL such as redis://127.0.0.1:6379.${text.includes('@') ? ` ${ENCODING_ADVICE}` : ''}`,
    );
  }
  const query = Object.fromEntries(url.searchParams);
  if (Object.keys(query).some((name) => !QUERY_OPTIONS.includes(name)))
    throw new Error(`The query may hold only ${QUERY_OPTIONS.join(', ')}. For TLS, begin with rediss://.`);
  const { db: dbInQuery, family, ...texts } = query;
  const db = url.pathname.replace(/^\/|\/$/g, '') || dbInQuery || '0';
  if (!/^\d{1,9}$/.test(db))
    throw new Error('The database must be a number, as in redis://127.0.0.1:6379/1.');
  if (family !== undefined && !/^[046]$/.test(family))
    throw new Error('The family must be 4, 6, or 0 for both.');
  if (url.port === '0') throw new Error('The port must be from 1 to 65535.');

  const host = hostOf(url).toLowerCase() || 'localhost';
  return {
    ...texts,
    ...((url.username || url.password) && { username: decode(url.username), password: decode(url.password) }),
    ...(family && { family: Number(family) }),
    // SNI takes names only.
    ...(url.protocol === 'rediss:' && { tls: isIP(host) ? {} : { servername: host } }),
    host,
    port: Number(url.port || 6379),
    db: Number(db),
  };
}

function decode(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    throw new Error(`The login has a % that begins no escape. ${ENCODING_ADVICE}`);
  }
}
