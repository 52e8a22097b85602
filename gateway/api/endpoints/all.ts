import type { Upstream } from '../../bridge/upstream.js';
import type { Config } from '../../config/config.js';
import { createDeclaredEndpoints } from './declared.js';
import { createDocumentEndpoint } from './document.js';
import type { Endpoint } from '../endpoint.js';
import { createFleetEndpoints } from './fleet.js';
import { createLedgerEndpoints } from '../ledger/endpoints.js';
import { PROBLEM_ENDPOINTS } from './problem.js';
import { createRpcEndpoints } from './rpc.js';
import { createServiceEndpoints } from './service.js';

/**
 * Lists every endpoint once, for both the router and the OpenAPI document. The paths of an upstream's endpoints are
 * still relative to that upstream.
 */
export function listEndpoints(config: Config, upstreams: Upstream[]): Endpoint[] {
  const ofLedgers = createLedgerEndpoints(upstreams);
  const endpoints = [
    ...upstreams.flatMap((upstream) => [
      ...createDeclaredEndpoints(upstream),
      ...ofLedgers.filter((endpoint) => endpoint.upstream === upstream),
      ...createRpcEndpoints(upstream),
    ]),
    ...ofLedgers.filter(({ site }) => site),
    ...createFleetEndpoints(upstreams),
    ...createServiceEndpoints(config, upstreams),
    ...PROBLEM_ENDPOINTS,
  ];
  return [...endpoints, createDocumentEndpoint(config, upstreams, endpoints)];
}

/** Puts each upstream's endpoints under /upstreams/NAME. Those of the default upstream also stay at the root. */
export function placeEndpoints(endpoints: Endpoint[]): Endpoint[] {
  return endpoints.flatMap((endpoint) => {
    if (!endpoint.upstream) return endpoint;
    const { name, isDefault } = endpoint.upstream.config;
    const named = { ...endpoint, path: `/upstreams/${name}${endpoint.path}` };
    return isDefault ? [endpoint, named] : named;
  });
}
