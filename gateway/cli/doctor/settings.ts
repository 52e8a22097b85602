import { stringify } from 'yaml';
import type { UpstreamConfig } from '../../config/config.js';
import type { Environment } from '../../config/sources/environment.js';
import { showUrl } from '../../config/redact.js';
import { readSource, withVariables } from '../../config/sources/source.js';
import { isObject, type Json, type JsonObject, mapValues } from '../../support/json.js';
import type { ProxySettings } from '../../upstream/settings.js';

// Such as "${TOKEN}" or "Bearer ${TOKEN}".
const REFERENCE = /^(?:[A-Za-z]+[ =])?\$\{\w+\}$/;

/** The upstream as a config file, less its routes. Each secret becomes a variable. */
export function formatSettings(config: UpstreamConfig, written: JsonObject, overrides: JsonObject): string {
  const { name, url, user, password } = config;
  const { headers, login, passwordFile } = written;
  const isReferred =
    typeof written.password === 'string' && written.password !== password && REFERENCE.test(written.password);
  const address = {
    url: showUrl(config) === url ? asPlainText(url) : '${NMM_URL}',
    // A name that stands alone in a URL is a token.
    user: written.user ?? (user && (password ? asPlainText(user) : '${NMM_USER}')),
    password: isReferred ? written.password : password && !passwordFile ? '${NMM_PASSWORD}' : undefined,
  };
  const settings = {
    // The first spread sets the order, and the second the values.
    ...address,
    ...written,
    ...address,
    proxy: config.proxy && showProxy(config.proxy, written.proxy),
    headers: isObject(headers) ? mapValues(headers, (value, key) => hide(value, `HEADER_${key}`)) : undefined,
    login: isObject(login) ? { ...login, params: login.params && hide(login.params, 'LOGIN') } : undefined,
    routes: undefined,
    ...overrides,
  };
  return stringify({ version: 1, upstreams: { [name]: settings } }).trimEnd();
}

function showProxy({ url, user, password }: ProxySettings, written: Json | undefined): Json {
  if (typeof written === 'string' && REFERENCE.test(written)) return written;
  return user || password ? '${PROXY}' : url;
}

/** What the file and the variables say of an upstream. Starting from this, no setting can be forgotten. */
export function readWritten(config: UpstreamConfig, file: string | undefined, env: Environment): JsonObject {
  const source = withVariables(file ? readSource(file, new Map()) : undefined, env, new Map());

  /** A variable gives only text, and a relative path would move with the file. */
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

/** Puts a variable in the place of each text and number, named after where it stands. */
function hide(value: Json, name: string): Json {
  const variable = `\${${name.toUpperCase().replace(/\W+/g, '_')}}`;
  if (typeof value === 'string') return value === '' || REFERENCE.test(value) ? value : variable;
  if (typeof value === 'number') return { [Number.isInteger(value) ? '$int' : '$double']: variable };
  if (Array.isArray(value)) return value.map((item, index) => hide(item, `${name}_${index + 1}`));
  if (!isObject(value) || value.from === 'user' || value.from === 'password') return value;
  // A tag says the type already.
  return mapValues(value, (member, key) =>
    hide(key.startsWith('$') && typeof member === 'number' ? `${member}` : member, `${name}_${key}`),
  );
}

function asPlainText(text: string): string {
  return text.replaceAll('${', () => '$${');
}
