import { mayUse } from '../../access/caller.js';
import type { Upstream } from '../../bridge/upstream.js';
import { showUrl } from '../../config/redact.js';
import {
  jsonResponse,
  listOf,
  objectSchema,
  stringEnum,
  pathParameter,
  schemaRef,
  statusSchema,
} from '../../openapi/parts.js';
import { Problem } from '../../problems/problem.js';
import { type ApiResponse, type ApiRequest, type Endpoint, respondWithJson } from '../endpoint.js';

/** Creates the endpoints that report the state of the upstreams: /upstreams, /upstreams/{name} and /readyz. */
export function createFleetEndpoints(upstreams: Upstream[]): Endpoint[] {
  const shownTo = ({ caller }: ApiRequest): Upstream[] =>
    upstreams.filter(({ config }) => mayUse(caller, config));
  const names = upstreams.map(({ config }) => config.name);
  const listing = objectSchema({ upstreams: listOf(schemaRef('Upstream')) });
  return [
    {
      verb: 'GET',
      path: '/upstreams',
      scopes: ['read'],
      describe: () => ({
        operationId: 'listUpstreams',
        tag: 'gateway',
        summary: 'Show the state of every upstream',
        responses: { 200: jsonResponse('The upstreams, the default first.', listing) },
      }),
      handle: (request) => respondWithJson({ upstreams: shownTo(request).map(showUpstream) }),
    },
    {
      verb: 'GET',
      path: '/upstreams/{name}',
      scopes: ['read'],
      describe: () => ({
        operationId: 'getUpstream',
        tag: 'gateway',
        summary: 'Show the state of one upstream',
        parameters: [pathParameter('name', 'Its name in the config.', stringEnum(names), names[0])],
        responses: { 200: jsonResponse('The upstream.', schemaRef('Upstream')) },
        problems: ['route-not-found'],
      }),
      handle(request) {
        const name = request.pathValues.get('name');
        const upstream = shownTo(request).find(({ config }) => config.name === name);
        if (upstream) return respondWithJson(showUpstream(upstream));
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
      handle: () => checkReadiness(upstreams),
    },
  ];
}

function showUpstream(upstream: Upstream): object {
  const { config, client, discovery, warnings } = upstream;
  return {
    name: config.name,
    url: showUrl(config),
    default: config.isDefault,
    state: client.health.state,
    detail: client.health.problem?.message,
    ...client.load(),
    discovery: discovery.inventory.state,
    methods: upstream.exposedMethods().length,
    warnings,
  };
}

/** Responds as soon as one upstream is reachable, without waiting for the others. */
async function checkReadiness(upstreams: Upstream[]): Promise<ApiResponse> {
  const probes = upstreams.map(async (upstream) => {
    if (!(await upstream.isReachable())) throw new Error('unreachable');
  });
  await Promise.any(probes).catch(() => {
    // This route is public, so the causes are shown only by /upstreams.
    throw new Problem('not-ready', 'No upstream can be reached. GET /upstreams says why.');
  });
  return respondWithJson({ status: 'ready' });
}
