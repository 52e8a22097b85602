import type { AuthConfig, UpstreamConfig } from '../config/config.js';
import type { MethodInfo } from '../discovery/signatures.js';
import { VERSION } from '../support/package.js';
import { describeError, HEADERS, PARAMETERS, SCHEMAS, SECURITY_SCHEMES } from './components.js';
import { describeDeclared } from './declared-operations.js';
import { camelCase, type OperationDraft } from './parts.js';
import { describeRpc } from './rpc-operations.js';
import { SERVICE_OPERATIONS } from './service-operations.js';

export interface DescribedUpstream extends Pick<UpstreamConfig, 'name' | 'operations' | 'faults'> {
  methods: MethodInfo[];
}

const TAG_DESCRIPTIONS = new Map([
  ['methods', 'The methods that the upstream says it has.'],
  ['rpc', 'Any method by its own name.'],
  ['gateway', 'The state of the gateway and its upstreams.'],
  ['admin', 'The configuration.'],
]);

export function createDocument(upstreams: DescribedUpstream[], auth: AuthConfig | undefined): object {
  const drafts = [...upstreams.flatMap((each, index) => describeUpstream(each, index === 0)), ...SERVICE_OPERATIONS];
  const paths: Record<string, Record<string, object>> = {};
  const errors: Record<string, object> = {};
  const operationIds = new Set<string>();

  for (const draft of drafts) {
    const { verb, path, scopes, tag, errorStatuses = [], ...operation } = draft;
    const isGuarded = auth !== undefined && scopes.length > 0;
    const responses = { ...draft.responses };
    for (const status of [...commonErrors(draft, isGuarded), ...errorStatuses]) {
      errors[`Problem${status}`] ??= describeError(status);
      responses[status] = { $ref: `#/components/responses/Problem${status}` };
    }
    let operationId = draft.operationId;
    for (let suffix = 2; operationIds.has(operationId); suffix++) operationId = `${draft.operationId}${suffix}`;
    operationIds.add(operationId);
    const security = isGuarded ? scopes.flatMap((scope) => [{ apiKey: [scope] }, { bearer: [scope] }]) : [];
    (paths[path] ??= {})[verb.toLowerCase()] = { ...operation, operationId, tags: [tag], security, responses };
  }

  return {
    openapi: '3.1.0',
    info: {
      title: 'nmm-gateway',
      version: VERSION,
      description:
        'REST and JSON in front of an XML-RPC server. Every error is `application/problem+json`. ' +
        'The routes of each upstream are also under `/upstreams/{name}`.',
    },
    // Relative to this document, so that it holds behind any proxy.
    servers: [{ url: '.' }],
    tags: [...new Set(drafts.map(({ tag }) => tag))].map((name) => ({
      name,
      description: TAG_DESCRIPTIONS.get(name.split(': ').at(-1)!) ?? 'Declared routes.',
    })),
    paths,
    components: {
      schemas: SCHEMAS,
      parameters: PARAMETERS,
      headers: HEADERS,
      responses: errors,
      securitySchemes: auth && SECURITY_SCHEMES,
    },
  };
}

function describeUpstream({ name, operations, faults, methods }: DescribedUpstream, isDefault: boolean): OperationDraft[] {
  const drafts = [...describeDeclared(operations, faults), ...describeRpc(methods, faults)];
  if (isDefault) return drafts;
  return drafts.map((draft) => ({
    ...draft,
    path: `/upstreams/${name}${draft.path}`,
    operationId: camelCase(`${name} ${draft.operationId}`),
    tag: `${name}: ${draft.tag}`,
  }));
}

function commonErrors({ verb, scopes }: OperationDraft, isGuarded: boolean): number[] {
  return [
    ...[400, 403, 500, 503],
    ...(isGuarded ? [401] : []),
    ...(scopes.length > 0 ? [429] : []),
    ...(verb === 'GET' ? [] : [408, 413, 415]),
  ];
}
