import { jsonResponse, objectSchema, type OperationDraft, pathParameter, schemaRef } from './parts.js';

const status = (word: string): object => objectSchema({ status: { type: 'string', const: word } });
const listOf = (field: string, schema: string): object =>
  objectSchema({ [field]: { type: 'array', items: schemaRef(schema) } });
const publicRead = { verb: 'GET', tag: 'gateway', scopes: [] };

export const SERVICE_OPERATIONS: OperationDraft[] = [
  {
    ...publicRead,
    path: '/upstreams',
    scopes: ['read'],
    operationId: 'listUpstreams',
    summary: 'Show the state of every upstream',
    responses: { 200: jsonResponse('The upstreams, the default first.', listOf('upstreams', 'Upstream')) },
  },
  {
    ...publicRead,
    path: '/upstreams/{name}',
    scopes: ['read'],
    operationId: 'getUpstream',
    summary: 'Show the state of one upstream',
    parameters: [pathParameter('name', 'Its name in the config.', { type: 'string' })],
    responses: { 200: jsonResponse('The upstream.', schemaRef('Upstream')) },
    errorStatuses: [404],
  },
  {
    ...publicRead,
    path: '/healthz',
    operationId: 'checkHealth',
    summary: 'Check that the gateway is alive',
    responses: { 200: jsonResponse('Alive, whatever the upstreams do.', status('ok')) },
  },
  {
    ...publicRead,
    path: '/readyz',
    operationId: 'checkReadiness',
    summary: 'Check that an upstream can be reached',
    responses: { 200: jsonResponse('At least one upstream answers.', status('ready')) },
  },
  {
    ...publicRead,
    path: '/metrics',
    scopes: ['read', 'admin'],
    operationId: 'getMetrics',
    summary: 'Get the Prometheus metrics',
    responses: { 200: { description: 'The metrics.', content: { 'text/plain': { schema: { type: 'string' } } } } },
  },
  {
    ...publicRead,
    path: '/problems',
    operationId: 'listProblems',
    summary: 'List the problem codes',
    responses: { 200: jsonResponse('Every code.', listOf('problems', 'ProblemKind')) },
  },
  {
    ...publicRead,
    path: '/problems/{code}',
    operationId: 'explainProblem',
    summary: 'Explain a problem code',
    parameters: [pathParameter('code', 'The `code` of a problem.', { type: 'string', examples: ['conflict'] })],
    responses: { 200: jsonResponse('What it means and what to do. A browser gets a page.', schemaRef('ProblemKind')) },
    errorStatuses: [404],
  },
  {
    verb: 'GET',
    tag: 'admin',
    path: '/admin/config',
    scopes: ['admin'],
    operationId: 'getConfig',
    summary: 'Show the active configuration, less its secrets',
    responses: { 200: jsonResponse('The configuration, and the last reload that was rejected.', schemaRef('ActiveConfig')) },
  },
  {
    verb: 'POST',
    tag: 'admin',
    path: '/admin/reload',
    scopes: ['admin'],
    operationId: 'reloadConfig',
    summary: 'Read the configuration again',
    responses: { 200: jsonResponse('The new configuration is active.', status('reloaded')) },
    errorStatuses: [422],
  },
];
