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

/** Each endpoint once. The router and the OpenAPI document are both made from this list. */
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

/** Every upstream's routes are under its name, and the default one's at the root as well. */
export function placeEndpoints(endpoints: Endpoint[]): Endpoint[] {
  return endpoints.flatMap((endpoint) => {
    if (!endpoint.upstream) return endpoint;
    const { name, isDefault } = endpoint.upstream.config;
    const named = { ...endpoint, path: `/upstreams/${name}${endpoint.path}` };
    return isDefault ? [endpoint, named] : named;
  });
}
