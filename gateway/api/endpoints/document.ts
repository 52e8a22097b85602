import type { Upstream } from '../../bridge/upstream.js';
import type { Config } from '../../config/config.js';
import { createDeclaredDocument, createDocument, describeServers } from '../../openapi/document.js';
import { validationProblem } from '../../problems/problem.js';
import { etagOf } from '../../reads/reads.js';
import { type Answer, type Endpoint, JSON_TYPE } from '../endpoint.js';

type AnswerFor = (prefix: string) => Answer;

/** Serves the description of the other endpoints. It is public, so it is built once for each change. */
export function createDocumentEndpoint(config: Config, upstreams: Upstream[], others: Endpoint[]): Endpoint {
  let firstRounds: Promise<unknown> | undefined;
  let whole: { revisions: string; answerFor: AnswerFor } | undefined;
  let declared: AnswerFor | undefined;

  return {
    verb: 'GET',
    path: '/openapi.json',
    scopes: [],
    async handle({ prefix, search }) {
      if (asksForDeclared(search))
        return (declared ??= answering(createDeclaredDocument(others, config)))(prefix);
      // Once only, or an upstream that never answers would hold up every request.
      await (firstRounds ??= Promise.all(upstreams.map(({ discovery }) => discovery.firstRound())));
      const revisions = upstreams.map(({ discovery }) => discovery.inventory.revision).join();
      if (whole?.revisions !== revisions)
        whole = {
          revisions,
          answerFor: answering(createDocument(others, config, (upstream) => upstream.exposedMethods())),
        };
      return whole.answerFor(prefix);
    },
  };
}

function asksForDeclared(search: string): boolean {
  const only = new URLSearchParams(search).get('only');
  if (only === null || only === 'declared') return only !== null;
  throw validationProblem([{ pointer: '/only', detail: 'Must be "declared", or absent.' }]);
}

/** Keeps the answer for the latest prefix. */
function answering(document: object): AnswerFor {
  let latest: { prefix: string; answer: Answer } | undefined;
  return (prefix) => {
    if (latest?.prefix === prefix) return latest.answer;
    const body = Buffer.from(JSON.stringify({ ...document, servers: describeServers(prefix) }));
    const headers = { ETag: etagOf(body), 'Cache-Control': 'no-cache' };
    latest = { prefix, answer: { status: 200, type: JSON_TYPE, body, headers } };
    return latest.answer;
  };
}
