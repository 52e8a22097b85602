import { stringify } from 'yaml';
import type { UpstreamConfig } from '../../config/config.js';
import type { Environment } from '../../config/sources/environment.js';
import { showUrl } from '../../config/redact.js';
import { readSource, withVariables } from '../../config/sources/source.js';
import { isObject, type Json, type JsonObject, mapValues } from '../../support/json.js';
import type { ProxySettings } from '../../upstream/settings.js';

// Matches a value whose secret is already a variable, such as "${TOKEN}" or "Bearer ${TOKEN}".
const REFERENCE = /^(?:[A-Za-z]+[ =])?\$\{\w+\}$/;

/** Returns the text of a config file for the upstream, without its routes. Each secret is replaced by a variable. */
export function formatSettings(config: UpstreamConfig, written: JsonObject, overrides: JsonObject): string {
  const { name, url, user, password } = config;
  const { headers, login, passwordFile } = written;
  const isPasswordVariable =
    typeof written.password === 'string' && written.password !== password && REFERENCE.test(written.password);
  const passwordVariable = password && !passwordFile ? '${NMM_PASSWORD}' : undefined;
  const address = {
    url: showUrl(config) === url ? escapeReferences(url) : '${NMM_URL}',
    // A user name without a password may be a token, so it is treated as a secret.
    user: written.user ?? (user && (password ? escapeReferences(user) : '${NMM_USER}')),
    password: isPasswordVariable ? written.password : passwordVariable,
  };
  const settings = {
    // The first spread puts these keys first, and the second makes their values override those of `written`.
    ...address,
    ...written,
    ...address,
    proxy: config.proxy && showProxy(config.proxy, written.proxy),
    headers: isObject(headers)
      ? mapValues(headers, (value, key) => replaceWithVariables(value, `HEADER_${key}`))
      : undefined,
    login: isObject(login)
      ? { ...login, params: login.params && replaceWithVariables(login.params, 'LOGIN') }
      : undefined,
    routes: undefined,
    ...overrides,
  };
  return stringify({ version: 1, upstreams: { [name]: settings } }).trimEnd();
}

function showProxy({ url, user, password }: ProxySettings, written: Json | undefined): Json {
  if (typeof written === 'string' && REFERENCE.test(written)) return written;
  return user || password ? '${PROXY}' : url;
}

/**
 * Returns an upstream's settings as the user wrote them in the config file and the environment, without defaults. The
 * printed config starts from these, so that it cannot omit a setting.
 */
export function readWritten(config: UpstreamConfig, file: string | undefined, env: Environment): JsonObject {
  const source = withVariables(file ? readSource(file, new Map()) : undefined, env, new Map());

  /**
   * Restores the numbers and booleans that variables gave as text, and makes paths absolute, since the printed config
   * may be saved in another folder.
   */
  function asLoaded(value: Json, loaded: unknown, path: string[]): Json {
    if (typeof loaded === 'boolean' || typeof loaded === 'number') return loaded;
    if (isObject(value)) {
      const members = (loaded ?? {}) as JsonObject;
      return mapValues(value, (member, key) => asLoaded(member, members[key], [...path, key]));
    }
    if (typeof value !== 'string' || value.includes('${')) return value;
    const key = path.slice(2).join('.');
    const isPath = /^(?:password|tls\.\w+)File$/.test(key) || (key === 'profile' && /[./\\]/.test(value));
    return isPath ? source.resolvePath(value, path) : value;
  }
  const section = (source.data.upstreams as JsonObject)[config.name]!;
  return asLoaded(section, config, ['upstreams', config.name]) as JsonObject;
}

/** Replaces each string and number with a reference to a variable, which is named after its position in the value. */
function replaceWithVariables(value: Json, name: string): Json {
  const variable = `\${${name.toUpperCase().replace(/\W+/g, '_')}}`;
  if (typeof value === 'string') return value === '' || REFERENCE.test(value) ? value : variable;
  if (typeof value === 'number') return { [Number.isInteger(value) ? '$int' : '$double']: variable };
  if (Array.isArray(value))
    return value.map((item, index) => replaceWithVariables(item, `${name}_${index + 1}`));
  if (!isObject(value) || value.from === 'user' || value.from === 'password') return value;
  // A value under a tag such as `$int` already has its type, so it needs no second tag.
  return mapValues(value, (member, key) =>
    replaceWithVariables(
      key.startsWith('$') && typeof member === 'number' ? `${member}` : member,
      `${name}_${key}`,
    ),
  );
}

function escapeReferences(text: string): string {
  return text.replaceAll('${', () => '$${');
}
