import type { Target } from '../bridge/target.js';
import type { Config } from '../config/config.js';
import { createDeclaredEndpoints } from './declared-endpoints.js';
import { createDocumentEndpoint } from './document-endpoint.js';
import type { Endpoint } from './endpoint.js';
import { createFleetEndpoints } from './fleet-endpoints.js';
import { createLedgerEndpoints } from './ledger-endpoints.js';
import { PROBLEM_ENDPOINTS } from './problem-endpoints.js';
import { createRpcEndpoints } from './rpc-endpoints.js';
import { createServiceEndpoints } from './service-endpoints.js';

/** All that the gateway serves. The router and the OpenAPI document are both made from this list. */
export function createEndpoints(config: Config, targets: Target[]): Endpoint[] {
  const endpoints = [
    ...targets.flatMap(createTargetEndpoints),
    ...createFleetEndpoints(targets),
    ...createServiceEndpoints(config, targets),
    ...PROBLEM_ENDPOINTS,
  ];
  return [...endpoints, createDocumentEndpoint(config, targets, endpoints)];
}

/** Every upstream's routes are under its name, and the default one's at the root as well. */
function createTargetEndpoints(target: Target): Endpoint[] {
  const { name, isDefault } = target.config;
  const endpoints = [
    ...createDeclaredEndpoints(target),
    ...createLedgerEndpoints(target),
    ...createRpcEndpoints(target),
  ];
  const named = endpoints.map((endpoint) => ({
    ...endpoint,
    path: `/upstreams/${name}${endpoint.path}`,
    describe: isDefault ? undefined : endpoint.describe,
  }));
  return isDefault ? [...endpoints, ...named] : named;
}
