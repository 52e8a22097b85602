import type { RouteSettings } from '../operations/route-schema.js';
import type { UpstreamConfig } from './config.js';
import type { Settings } from './schema.js';

const REDACTED = '[redacted]';

export function redactUrl(text: string): string {
  const { protocol, username, password, host, pathname, search } = new URL(text);
  return `${protocol}//${username || password ? `${REDACTED}@` : ''}${host}${pathname}${search && `?${REDACTED}`}`;
}

/** The effective settings, with each profile's routes in place and no secret. */
export function redactSettings(settings: Settings, upstreams: UpstreamConfig[]): object {
  const { auth, store } = settings;
  const redactUpstream = ({
    name,
    url,
    user,
    password,
    faults,
    routes,
  }: UpstreamConfig): [string, object] => [
    name,
    {
      ...settings.upstreams[name],
      url: redactUrl(url),
      user,
      password: password && REDACTED,
      faults,
      routes: routes.map(redactRoute),
    },
  ];
  return {
    ...settings,
    auth:
      typeof auth === 'object'
        ? { ...auth, apiKeys: auth.apiKeys.map((key) => ({ ...key, key: REDACTED })) }
        : auth,
    store: { ...store, redis: store.redis && redactUrl(store.redis) },
    upstreams: Object.fromEntries(upstreams.map(redactUpstream)),
    routes: undefined,
  };
}

/** Constants are how tokens are passed to servers that take them as parameters. */
function redactRoute(route: RouteSettings): object {
  const params = route.params.map((param) => {
    if (param.writeOnly && param.default !== undefined) return { ...param, default: REDACTED };
    return param.const === undefined || typeof param.const === 'boolean'
      ? param
      : { ...param, const: REDACTED };
  });
  return { ...route, params };
}
