import type { UpstreamConfig } from '../../config/config.js';
import { findDisagreements } from '../../discovery/disagreements.js';
import { createExposure } from '../../discovery/expose.js';
import { createIntrospection } from '../../discovery/introspection.js';
import { IntrospectionCache } from '../../discovery/introspection-cache.js';
import type { Operation } from '../../operations/operation.js';
import { toProblem } from '../../problems/problem.js';
import { isDeclined } from '../../upstream/declined.js';
import { withClient } from '../connect.js';
import { fail, report, type Verdict } from './report.js';

/**
 * Compares the declared routes with the server's method list and signatures, prints the result, and returns the
 * verdict. Only the routes' own signatures are fetched. `replaced` holds the routes of a configured profile that did
 * not fit, which are compared too, because their missing methods show the user why it did not.
 */
export async function checkRoutes(
  config: UpstreamConfig,
  listed: string[] | undefined,
  replaced: Operation[] = [],
): Promise<Verdict> {
  if (!listed)
    return report('skip', 'introspection', ['not offered: declared routes and untyped calls still work']);
  const { operations, expose, profile } = config;
  const names = listed.filter((name) => operations.some(({ method }) => method === name));
  const knowledge = new IntrospectionCache();
  knowledge.noteListing(listed);
  await withClient(config, (client) => knowledge.learnSignatures(names, createIntrospection(client))).catch(
    // Some servers list their methods, but close the connection when they are asked for a signature.
    (error: unknown) => {
      if (!isDeclined(toProblem(error))) fail('introspection', error);
    },
  );
  report('ok', 'introspection', [
    `${listed.length} methods, ${listed.filter(createExposure(expose)).length} exposed under the profile "${profile}"`,
  ]);

  const methods = new Map(listed.map((name) => [name, knowledge.infoOf(name)]));
  const disagreements = [...new Set(findDisagreements([...replaced, ...operations], methods))];
  if (disagreements.length > 0) return report('warn', 'routes', disagreements);
  if (operations.length === 0) return 'skip';
  return report('ok', 'routes', [`${operations.length} declared, and none conflicts with the server`]);
}
