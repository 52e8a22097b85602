import type { RouteSettings } from '../operations/schema/route.js';
import { withoutLiterals } from '../operations/send.js';
import { isObject, type Json, type JsonObject, mapValues } from '../support/json.js';
import { REDACTED } from '../upstream/secrets.js';
import type { Config, UpstreamConfig } from './config.js';
import type { GatewaySettings } from './schema/settings.js';
import { listSecrets } from './secret-list.js';
import { secretMembersOf } from './secrets.js';
import type { Reference } from './sources/references.js';

/** Returns the text to show in place of a secret, and may record the secret. */
type HideSecret = (secret: unknown) => string;

function redactUrl(text: string, hasSecretPath = false): string {
  const { protocol, username, password, host, pathname, search, hash } = new URL(text);
  // If the password contains a slash, the parts that were parsed as host and path are really part of the login.
  if (host && `${pathname}${hash}`.includes('@')) return `${protocol}//${REDACTED}`;
  const login = username || password ? `${REDACTED}@` : '';
  return `${protocol}//${login}${host}${hasSecretPath ? `/${REDACTED}` : pathname}${search && `?${REDACTED}`}`;
}

/** Returns an upstream's URL with its login, query and any secret path redacted, so that it is safe to print or log. */
export function showUrl({ url, hasSecretPath }: UpstreamConfig): string {
  return redactUrl(url, hasSecretPath);
}

/**
 * Returns the effective settings, including each profile's routes, with secrets redacted. It also returns the
 * upstreams, each with the list of its secrets, so that the same values can be redacted when its server quotes them.
 */
export function redactSettings(
  settings: GatewaySettings,
  resolved: UpstreamConfig[],
  references: Reference[],
): Pick<Config, 'redacted' | 'upstreams'> {
  const shown = hideMarked({ ...settings, routes: [] }, () => REDACTED);
  const sections: Record<string, object> = {};
  const upstreams = resolved.map((upstream) => {
    const hidden: unknown[] = [];
    sections[upstream.name] = redactUpstream(settings.upstreams[upstream.name]!, upstream, (secret) => {
      hidden.push(secret);
      return REDACTED;
    });
    return { ...upstream, secrets: listSecrets(upstream, hidden, references) };
  });
  const { auth, store } = shown;
  const redacted = {
    ...shown,
    auth: typeof auth === 'object' ? redactAuth(auth) : auth,
    store: { ...store, redis: store.redis && redactUrl(store.redis) },
    upstreams: sections,
    routes: undefined,
  } as Config['redacted'];
  return { redacted, upstreams };
}

/**
 * Returns a copy in which the values that `markSecrets` marked are redacted. The copy has the shape of the original,
 * but a redacted value is always a string.
 */
function hideMarked<T>(value: T, hide: HideSecret): T {
  if (typeof value !== 'object' || value === null) return value;
  const secrets = secretMembersOf(value);
  const members = Object.entries(value)
    .filter(([key]) => key !== 'secretKeywords')
    .map(([key, member]): [string, unknown] => [
      key,
      secrets.has(key) ? hide(member) : hideMarked(member, hide),
    ]);
  return (Array.isArray(value) ? members.map(([, member]) => member) : Object.fromEntries(members)) as T;
}

function redactAuth({ apiKeys, jwt }: Extract<GatewaySettings['auth'], object>): object {
  // An issuer need not be a URL, and tokens must match it exactly, so it is shown unchanged unless it may hold a
  // secret.
  const show = (url: string | undefined): string | undefined =>
    url && /[@?]/.test(url) && URL.parse(url)?.host ? redactUrl(url) : url;
  return {
    apiKeys: apiKeys.map((key) => ({ ...key, key: REDACTED })),
    jwt: jwt && { ...jwt, issuer: show(jwt.issuer), jwksUri: show(jwt.jwksUri) },
  };
}

function redactUpstream(
  written: GatewaySettings['upstreams'][string],
  upstream: UpstreamConfig,
  hide: HideSecret,
): object {
  const section = hideMarked(written, hide);
  const { user, password, headers, login, expose, dialect, faults, routes } = upstream;
  return {
    ...section,
    url: showUrl(upstream),
    // A user name without a password may be a token, so it is treated as a secret.
    user: section.user ?? (user && !password ? hide(user) : user),
    password: password && hide(password),
    proxy: section.proxy === REDACTED ? REDACTED : section.proxy && redactUrl(section.proxy),
    headers: headers && mapValues(headers, hide),
    login: login && {
      call: login.call,
      params: login.params.map(() => REDACTED),
      expiredOn: hideMarked(upstream.expiredOn, hide),
    },
    expose: hideMarked(expose, hide),
    fallbackCharset: upstream.fallbackCharset,
    dialect: Object.keys(dialect ?? {}).length > 0 ? dialect : undefined,
    faults: hideMarked(faults, hide),
    routes: hideMarked(routes, hide).map(redactRoute),
  };
}

/**
 * Redacts a route's constants. They are not added to the upstream's secrets, because they are redacted only from the
 * faults of that route's own calls: see `Operation.hidden`.
 */
function redactRoute(route: RouteSettings): object {
  return {
    ...route,
    params: route.params.map((param) => redactPresets(param as object as JsonObject, false)),
    send: route.send && withoutLiterals(route.send, REDACTED),
  };
}

/**
 * Redacts the constants of a parameter's schema, and the defaults of write-only values. Constants are how tokens are
 * passed to servers that take them as parameters, or as members of one.
 */
function redactPresets(schema: JsonObject, isInWriteOnly: boolean): JsonObject {
  const isWriteOnly = isInWriteOnly || schema.writeOnly === true;
  const inner = (value: Json): Json => (isObject(value) ? redactPresets(value, isWriteOnly) : value);
  const members = Object.entries(schema).map(([keyword, value]): [string, Json] => {
    if (keyword === 'const') return [keyword, typeof value === 'boolean' ? value : REDACTED];
    if (keyword === 'default') return [keyword, isWriteOnly ? REDACTED : value];
    if (keyword === 'properties') return [keyword, mapValues(value as JsonObject, inner)];
    if (['anyOf', 'oneOf', 'columns'].includes(keyword)) return [keyword, (value as Json[]).map(inner)];
    return [keyword, keyword === 'items' || keyword === 'additionalProperties' ? inner(value) : value];
  });
  return Object.fromEntries(members);
}
