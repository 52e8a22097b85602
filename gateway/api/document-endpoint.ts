import { hash } from 'node:crypto';
import type { Target } from '../bridge/target.js';
import type { Config } from '../config/config.js';
import { createDocument, describeServers } from '../openapi/document.js';
import { type Answer, type Endpoint, JSON_TYPE } from './endpoint.js';

/** Serves the description of the other endpoints. It is public, so it is built once for each change. */
export function createDocumentEndpoint(config: Config, targets: Target[], others: Endpoint[]): Endpoint {
  let firstRounds: Promise<unknown> | undefined;
  let built: { revisions: string; document: object } | undefined;
  let latest: { document: object; prefix: string; answer: Answer } | undefined;

  return {
    verb: 'GET',
    path: '/openapi.json',
    scopes: [],
    async handle({ prefix }) {
      // Once only, or an upstream that never answers would hold up every request.
      await (firstRounds ??= Promise.all(targets.map(({ discovery }) => discovery.firstRound())));
      const revisions = targets.map(({ discovery }) => discovery.inventory.revision).join();
      if (built?.revisions !== revisions)
        built = { revisions, document: createDocument(others, config, (target) => target.exposedMethods()) };
      const { document } = built;
      if (latest?.document !== document || latest.prefix !== prefix)
        latest = { document, prefix, answer: toAnswer(document, prefix) };
      return latest.answer;
    },
  };
}

function toAnswer(document: object, prefix: string): Answer {
  const body = Buffer.from(JSON.stringify({ ...document, servers: describeServers(prefix) }));
  const headers = { ETag: `"${hash('sha1', body, 'base64url')}"`, 'Cache-Control': 'no-cache' };
  return { status: 200, type: JSON_TYPE, body, headers };
}
