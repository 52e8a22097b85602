import type { UpstreamConfig } from '../../config/config.js';
import type { RpcCall, RpcValue } from '../../xmlrpc/values.js';

// The arguments @user, @password and @session are placeholders for the upstream's login, so that no secret has to be
// typed on the command line.

/** A part of the upstream's login that a placeholder can stand for. */
export type LoginPart = 'user' | 'password' | 'session';

/**
 * Returns the part of the login that a placeholder such as "@user" stands for. Returns undefined for any other value,
 * and if the upstream has no such part, in which case the placeholder is ordinary text.
 */
export function loginPartOf(
  value: RpcValue,
  { user, password, login }: UpstreamConfig,
): LoginPart | undefined {
  if (value === '@user' && user !== undefined) return 'user';
  if (value === '@password' && password !== undefined) return 'password';
  return value === '@session' && login ? 'session' : undefined;
}

/** Removes the extra @ that escapes a login placeholder: "@@user" is sent as the text "@user". */
export function unescapeLoginWord(value: RpcValue): RpcValue {
  return typeof value === 'string' ? value.replace(/^@(?=@+(?:user|password|session)$)/, '') : value;
}

/** Builds a call in which the login placeholders are replaced by their values, at any depth of its parameters. */
export function callWithLogin(method: string, params: RpcValue[], config: UpstreamConfig): RpcCall {
  let needsSession = false;
  function fillIn(value: RpcValue, session: RpcValue): RpcValue {
    if (Array.isArray(value)) return value.map((item) => fillIn(item, session));
    if (value instanceof Map)
      return new Map([...value].map(([name, member]) => [name, fillIn(member, session)]));
    const part = loginPartOf(value, config);
    if (part === undefined) return unescapeLoginWord(value);
    if (part !== 'session') return config[part]!;
    needsSession = true;
    return session;
  }
  const withSession = (session: RpcValue): RpcValue[] => params.map((param) => fillIn(param, session));
  const withoutSession = withSession('');
  return { method, params: withoutSession, withSession: needsSession ? withSession : undefined };
}

/** Builds a call in which the parameters at these indexes are replaced by the session, and all others stay as they are. */
export function callWithSession(method: string, params: RpcValue[], indexes: number[]): RpcCall {
  const withSession = (session: RpcValue): RpcValue[] =>
    params.map((param, index) => (indexes.includes(index) ? session : param));
  return { method, params, withSession: indexes.length > 0 ? withSession : undefined };
}
