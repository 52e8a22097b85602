import type { UpstreamConfig } from '../config/config.js';
import { createExposure } from '../discovery/expose.js';
import { createIntrospection } from '../discovery/introspection.js';
import { Knowledge } from '../discovery/knowledge.js';
import type { MethodInfo } from '../discovery/signatures.js';
import { LIST_METHODS } from '../upstream/reachability.js';
import { createUpstream, type Upstream } from '../upstream/upstream.js';
import type { RpcReply } from '../xmlrpc/values.js';

export async function withUpstream<T>(
  config: UpstreamConfig,
  use: (upstream: Upstream) => Promise<T>,
): Promise<T> {
  const upstream = createUpstream(config, () => undefined);
  try {
    return await use(upstream);
  } finally {
    upstream.close();
  }
}

/** Any XML-RPC reply, a fault included, shows that the server can be reached. It is tried once. */
export function ask(config: UpstreamConfig, question = LIST_METHODS): Promise<RpcReply> {
  return withUpstream(config, (upstream) => upstream.call(question, { isProbe: true }));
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
  return withUpstream(config, async (upstream) => {
    const introspection = createIntrospection(upstream);
    const listed = await introspection.listMethods();
    if (!listed && upstream.health.problem) throw upstream.health.problem;
    if (!listed) return undefined;
    const names = choose(listed);
    const knowledge = new Knowledge();
    knowledge.noteListing(listed);
    await knowledge.learn(names, introspection);
    return names.map((name) => knowledge.infoOf(name));
  });
}
