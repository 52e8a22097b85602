import type { Upstream } from '../../bridge/upstream.js';
import type { Config } from '../../config/config.js';
import { createDeclaredDocument, createDocument, describeServers } from '../../openapi/document.js';
import { validationProblem } from '../../problems/problem.js';
import { etagOf } from '../../reads/reads.js';
import { type ApiResponse, type Endpoint, JSON_TYPE } from '../endpoint.js';

type ResponseFor = (prefix: string) => ApiResponse;

/**
 * Creates GET /openapi.json, which describes the other endpoints. Anyone may request it, so the document is cached
 * until an upstream's list of methods changes.
 */
export function createDocumentEndpoint(config: Config, upstreams: Upstream[], others: Endpoint[]): Endpoint {
  let firstRounds: Promise<unknown> | undefined;
  let whole: { revisions: string; responseFor: ResponseFor } | undefined;
  let declared: ResponseFor | undefined;

  return {
    verb: 'GET',
    path: '/openapi.json',
    scopes: [],
    async handle({ prefix, search }) {
      if (asksForDeclared(search)) {
        declared ??= createResponder(createDeclaredDocument(others, config));
        return declared(prefix);
      }
      // Discovery is awaited only once, or an upstream that never replies would delay every request.
      firstRounds ??= Promise.all(upstreams.map(({ discovery }) => discovery.firstRound()));
      await firstRounds;
      const revisions = upstreams.map(({ discovery }) => discovery.inventory.revision).join();
      if (whole?.revisions !== revisions)
        whole = {
          revisions,
          responseFor: createResponder(
            createDocument(others, config, (upstream) => upstream.exposedMethods()),
          ),
        };
      return whole.responseFor(prefix);
    },
  };
}

function asksForDeclared(search: string): boolean {
  const only = new URLSearchParams(search).get('only');
  if (only === null || only === 'declared') return only !== null;
  throw validationProblem([{ pointer: '/only', detail: 'Must be "declared", or absent.' }]);
}

/** Returns a function that serializes the document for a path prefix. It caches the response for the latest prefix. */
function createResponder(document: object): ResponseFor {
  let latest: { prefix: string; response: ApiResponse } | undefined;
  return (prefix) => {
    if (latest?.prefix === prefix) return latest.response;
    const body = Buffer.from(JSON.stringify({ ...document, servers: describeServers(prefix) }));
    const headers = { ETag: etagOf(body), 'Cache-Control': 'no-cache' };
    latest = { prefix, response: { status: 200, type: JSON_TYPE, body, headers } };
    return latest.response;
  };
}
