import type { UpstreamConfig } from '../../config/config.js';
import type { RpcCall, RpcValue } from '../../xmlrpc/values.js';

// The arguments @user, @password and @session stand for the upstream's login, to keep it off the command line.

export type LoginPart = 'user' | 'password' | 'session';

/** The part of the login that a value stands for. It is ordinary text if the upstream has no such part. */
export function loginPartOf(
  value: RpcValue,
  { user, password, login }: UpstreamConfig,
): LoginPart | undefined {
  if (value === '@user' && user !== undefined) return 'user';
  if (value === '@password' && password !== undefined) return 'password';
  return value === '@session' && login ? 'session' : undefined;
}

/** A second @ makes one of those words ordinary text: "@@user" is sent as "@user". */
export function unescapeLoginWord(value: RpcValue): RpcValue {
  return typeof value === 'string' ? value.replace(/^@(?=@+(?:user|password|session)$)/, '') : value;
}

/** The call with the login in place, at any depth of its parameters. */
export function callWithLogin(method: string, params: RpcValue[], config: UpstreamConfig): RpcCall {
  let needsSession = false;
  function fillIn(value: RpcValue, session: RpcValue): RpcValue {
    if (Array.isArray(value)) return value.map((item) => fillIn(item, session));
    if (value instanceof Map)
      return new Map([...value].map(([name, member]) => [name, fillIn(member, session)]));
    const part = loginPartOf(value, config);
    needsSession ||= part === 'session';
    return part === 'session' ? session : part ? config[part]! : unescapeLoginWord(value);
  }
  const withSession = (session: RpcValue): RpcValue[] => params.map((param) => fillIn(param, session));
  const withoutSession = withSession('');
  return { method, params: withoutSession, withSession: needsSession ? withSession : undefined };
}
