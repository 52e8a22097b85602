import type { Target } from '../bridge/target.js';
import { redactUrl } from '../config/redact.js';
import { Problem } from '../problems/problem.js';
import { createDeclaredEndpoints } from './declared-endpoints.js';
import { type Answer, type Endpoint, jsonAnswer } from './endpoint.js';
import { createRpcEndpoints } from './rpc-endpoints.js';

/** Every upstream's routes under its name, and the default one's at the root as well. */
export function createFleetEndpoints(targets: Target[]): Endpoint[] {
  const ownEndpoints = targets.flatMap((target, index): Endpoint[] => {
    const base = `/upstreams/${target.config.name}`;
    const endpoints = [...createDeclaredEndpoints(target), ...createRpcEndpoints(target)];
    return [
      ...(index === 0 ? endpoints : []),
      ...endpoints.map((endpoint) => ({ ...endpoint, path: base + endpoint.path })),
      { verb: 'GET', path: base, scopes: ['read'], handle: () => jsonAnswer(describeTarget(target)) },
    ];
  });
  return [
    ...ownEndpoints,
    {
      verb: 'GET',
      path: '/upstreams',
      scopes: ['read'],
      handle: () => jsonAnswer({ upstreams: targets.map(describeTarget) }),
    },
    { verb: 'GET', path: '/readyz', scopes: [], handle: () => checkReadiness(targets) },
  ];
}

function describeTarget(target: Target): object {
  const { config, upstream, discovery, warnings } = target;
  return {
    name: config.name,
    url: redactUrl(config.url),
    default: config.isDefault,
    state: upstream.health.state,
    detail: upstream.health.problem?.message,
    ...upstream.load(),
    discovery: discovery.inventory.state,
    methods: target.exposedMethods().length,
    warnings,
  };
}

/** Ready as soon as one upstream answers, without waiting for the dead ones. */
async function checkReadiness(targets: Target[]): Promise<Answer> {
  const probes = targets.map(async (target) => {
    if (!(await target.isReachable())) throw new Error('unreachable');
  });
  await Promise.any(probes).catch(() => {
    // This route is public, so the causes stay behind /upstreams.
    throw new Problem('not-ready', 'No upstream can be reached. GET /upstreams says why.');
  });
  return jsonAnswer({ status: 'ready' });
}
