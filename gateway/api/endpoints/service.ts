import { maySee } from '../../access/visibility.js';
import type { Upstream } from '../../bridge/upstream.js';
import type { Config } from '../../config/config.js';
import { jsonResponse, schemaRef, statusSchema, TEXT } from '../../openapi/parts.js';
import { Problem } from '../../problems/problem.js';
import { filterMetrics } from '../../telemetry/filter-metrics.js';
import {
  type ApiRequest,
  type ApiResponse,
  type ApiServices,
  type Endpoint,
  respondWithJson,
} from '../endpoint.js';
import { countLedgers } from '../ledger/gauges.js';

/** Creates the endpoints about the gateway itself: /healthz, /metrics and those under /admin. */
export function createServiceEndpoints(config: Config, upstreams: Upstream[]): Endpoint[] {
  const active = schemaRef('ActiveConfig');
  return [
    {
      verb: 'GET',
      path: '/healthz',
      scopes: [],
      describe: () => ({
        operationId: 'checkHealth',
        tag: 'gateway',
        summary: 'Check that the gateway is alive',
        responses: { 200: jsonResponse('Alive, whatever the upstreams do.', statusSchema('ok')) },
      }),
      handle: () => respondWithJson({ status: 'ok' }),
    },
    {
      verb: 'GET',
      path: '/metrics',
      scopes: ['read', 'admin'],
      // The metrics are needed most when memory is short.
      mayExceedMemoryBudget: true,
      describe: () => ({
        operationId: 'getMetrics',
        tag: 'gateway',
        summary: 'Get the Prometheus metrics',
        responses: { 200: { description: 'The metrics.', content: { 'text/plain': { schema: TEXT } } } },
      }),
      handle: (request, services) => showMetrics(upstreams, request, services),
    },
    {
      verb: 'GET',
      path: '/admin/config',
      scopes: ['admin'],
      describe: () => ({
        operationId: 'getConfig',
        tag: 'admin',
        summary: 'Show the active configuration, with secrets redacted',
        responses: { 200: jsonResponse('The configuration, and the last reload that was rejected.', active) },
      }),
      handle: (_request, { controls }) => respondWithJson({ config: config.redacted, ...controls.status() }),
    },
    {
      verb: 'POST',
      path: '/admin/reload',
      scopes: ['admin'],
      describe: () => ({
        operationId: 'reloadConfig',
        tag: 'admin',
        summary: 'Read the configuration again',
        responses: { 200: jsonResponse('The new configuration is active.', statusSchema('reloaded')) },
        problems: ['invalid-config'],
      }),
      handle: (_request, services) => reload(services),
    },
  ];
}

async function showMetrics(
  upstreams: Upstream[],
  { caller }: ApiRequest,
  { metrics, ledgers }: ApiServices,
): Promise<ApiResponse> {
  const loads = upstreams.map(({ config: { name }, client, feeds }) => {
    const { inFlight, queued, breaker } = client.load();
    return { name, inFlight, queued, breakerOpen: breaker !== 'closed', watchers: feeds.countWatchers() };
  });
  const counts = await countLedgers(ledgers.all());
  const configs = new Map(upstreams.map(({ config }) => [config.name, config]));
  const body = filterMetrics(await metrics.render(loads, counts), (name) =>
    maySee(caller, configs.get(name)),
  );
  return { status: 200, type: metrics.contentType, body };
}

async function reload({ controls }: ApiServices): Promise<ApiResponse> {
  const rejection = await controls.reload();
  if (!rejection) return respondWithJson({ status: 'reloaded' });
  throw new Problem('invalid-config', `The old configuration keeps serving. ${rejection.mistakes.join(' ')}`);
}
