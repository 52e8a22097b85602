import type { Target } from '../bridge/target.js';
import type { Config } from '../config/config.js';
import { createDeclaredEndpoints } from './declared-endpoints.js';
import { createDocumentEndpoint } from './document-endpoint.js';
import type { Endpoint } from './endpoint.js';
import { createFleetEndpoints } from './fleet-endpoints.js';
import { createLedgerEndpoints } from './ledger/endpoints.js';
import { PROBLEM_ENDPOINTS } from './problem-endpoints.js';
import { createRpcEndpoints } from './rpc-endpoints.js';
import { createServiceEndpoints } from './service-endpoints.js';

/** Each endpoint once. The router and the OpenAPI document are both made from this list. */
export function listEndpoints(config: Config, targets: Target[]): Endpoint[] {
  const ofLedgers = createLedgerEndpoints(targets);
  const endpoints = [
    ...targets.flatMap((target) => [
      ...createDeclaredEndpoints(target),
      ...ofLedgers.filter((endpoint) => endpoint.target === target),
      ...createRpcEndpoints(target),
    ]),
    ...ofLedgers.filter(({ site }) => site),
    ...createFleetEndpoints(targets),
    ...createServiceEndpoints(config, targets),
    ...PROBLEM_ENDPOINTS,
  ];
  return [...endpoints, createDocumentEndpoint(config, targets, endpoints)];
}

/** Every upstream's routes are under its name, and the default one's at the root as well. */
export function placeEndpoints(endpoints: Endpoint[]): Endpoint[] {
  return endpoints.flatMap((endpoint) => {
    if (!endpoint.target) return endpoint;
    const { name, isDefault } = endpoint.target.config;
    const named = { ...endpoint, path: `/upstreams/${name}${endpoint.path}` };
    return isDefault ? [endpoint, named] : named;
  });
}
