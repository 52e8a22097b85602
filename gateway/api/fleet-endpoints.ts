import { mayUse } from '../access/caller.js';
import type { Target } from '../bridge/target.js';
import { showUrl } from '../config/redact.js';
import { jsonResponse, listSchema, pathParameter, schemaRef, statusSchema } from '../openapi/parts.js';
import { Problem } from '../problems/problem.js';
import { type Answer, type ApiRequest, type Endpoint, jsonAnswer } from './endpoint.js';

/** The routes about the state of the upstreams. */
export function createFleetEndpoints(targets: Target[]): Endpoint[] {
  const shownTo = ({ caller }: ApiRequest): Target[] =>
    targets.filter(({ config }) => mayUse(caller, config));
  return [
    {
      verb: 'GET',
      path: '/upstreams',
      scopes: ['read'],
      describe: () => ({
        operationId: 'listUpstreams',
        tag: 'gateway',
        summary: 'Show the state of every upstream',
        responses: {
          200: jsonResponse('The upstreams, the default first.', listSchema('upstreams', 'Upstream')),
        },
      }),
      handle: (request) => jsonAnswer({ upstreams: shownTo(request).map(showTarget) }),
    },
    {
      verb: 'GET',
      path: '/upstreams/{name}',
      scopes: ['read'],
      describe: () => ({
        operationId: 'getUpstream',
        tag: 'gateway',
        summary: 'Show the state of one upstream',
        parameters: [
          pathParameter(
            'name',
            'Its name in the config.',
            { type: 'string', enum: targets.map(({ config }) => config.name) },
            targets[0]!.config.name,
          ),
        ],
        responses: { 200: jsonResponse('The upstream.', schemaRef('Upstream')) },
        problems: ['route-not-found'],
      }),
      handle(request) {
        const target = shownTo(request).find(({ config }) => config.name === request.pathValues.get('name'));
        if (target) return jsonAnswer(showTarget(target));
        throw new Problem('route-not-found', 'There is no such upstream. GET /upstreams lists them.');
      },
    },
    {
      verb: 'GET',
      path: '/readyz',
      scopes: [],
      describe: () => ({
        operationId: 'checkReadiness',
        tag: 'gateway',
        summary: 'Check that an upstream can be reached',
        responses: { 200: jsonResponse('At least one upstream answers.', statusSchema('ready')) },
        problems: ['not-ready'],
      }),
      handle: () => checkReadiness(targets),
    },
  ];
}

function showTarget(target: Target): object {
  const { config, upstream, discovery, warnings } = target;
  return {
    name: config.name,
    url: showUrl(config),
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
