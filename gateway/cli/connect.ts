import type { UpstreamConfig } from '../config/config.js';
import { createExposure } from '../discovery/expose.js';
import { createIntrospection } from '../discovery/introspection.js';
import { IntrospectionCache } from '../discovery/introspection-cache.js';
import type { MethodInfo } from '../discovery/signatures.js';
import { LIST_METHODS } from '../upstream/reachability.js';
import { createClient, type Client } from '../upstream/client.js';
import type { RpcReply } from '../xmlrpc/values.js';

/** Runs `use` with a new XML-RPC client for the upstream, and closes the client afterwards. */
export async function withClient<T>(config: UpstreamConfig, use: (client: Client) => Promise<T>): Promise<T> {
  const client = createClient(config, () => undefined);
  try {
    return await use(client);
  } finally {
    client.close();
  }
}

/**
 * Sends one call to test the connection, without retries. Any XML-RPC reply, even a fault, shows that the server can be
 * reached.
 */
export function sendProbe(config: UpstreamConfig, call = LIST_METHODS): Promise<RpcReply> {
  return withClient(config, (client) => client.call(call, { isProbe: true }));
}

/** Returns a copy of the upstream's config without credentials: no user, password, custom headers or login call. */
export function withoutLogin(config: UpstreamConfig): UpstreamConfig {
  return {
    ...config,
    user: undefined,
    password: undefined,
    authScheme: 'basic',
    headers: undefined,
    login: undefined,
  };
}

/**
 * Fetches the signatures and help of every method that `expose` allows. Returns undefined if the server does not list
 * its methods.
 */
export function describeExposed(config: UpstreamConfig): Promise<MethodInfo[] | undefined> {
  return describeMethods(config, (listed) => listed.filter(createExposure(config.expose)));
}

/**
 * Fetches the signatures and help of the methods that `choose` selects from the server's list. Returns undefined if the
 * server does not list its methods.
 */
export function describeMethods(
  config: UpstreamConfig,
  choose: (listed: string[]) => string[],
): Promise<MethodInfo[] | undefined> {
  return withClient(config, async (client) => {
    const introspection = createIntrospection(client);
    const listed = await introspection.listMethods();
    if (!listed && client.health.problem) throw client.health.problem;
    if (!listed) return undefined;
    const names = choose(listed);
    const knowledge = new IntrospectionCache();
    knowledge.noteListing(listed);
    await knowledge.learn(names, introspection);
    return names.map((name) => knowledge.infoOf(name));
  });
}
