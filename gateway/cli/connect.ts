import type { UpstreamConfig } from '../config/config.js';
import { createExposure } from '../discovery/expose.js';
import { createIntrospection } from '../discovery/introspection.js';
import { Knowledge } from '../discovery/knowledge.js';
import type { MethodInfo } from '../discovery/signatures.js';
import { LIST_METHODS } from '../upstream/reachability.js';
import { createClient, type Client } from '../upstream/client.js';
import type { RpcReply } from '../xmlrpc/values.js';

export async function withClient<T>(config: UpstreamConfig, use: (client: Client) => Promise<T>): Promise<T> {
  const client = createClient(config, () => undefined);
  try {
    return await use(client);
  } finally {
    client.close();
  }
}

/** Any XML-RPC reply, a fault included, shows that the server can be reached. It is tried once. */
export function ask(config: UpstreamConfig, question = LIST_METHODS): Promise<RpcReply> {
  return withClient(config, (client) => client.call(question, { isProbe: true }));
}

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

/** Every exposed method, or `undefined` if the server does not list its methods. */
export function describeExposed(config: UpstreamConfig): Promise<MethodInfo[] | undefined> {
  return describeMethods(config, (listed) => listed.filter(createExposure(config.expose)));
}

/** Asks only about the methods that `choose` takes from the server's list. */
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
    const knowledge = new Knowledge();
    knowledge.noteListing(listed);
    await knowledge.learn(names, introspection);
    return names.map((name) => knowledge.infoOf(name));
  });
}
