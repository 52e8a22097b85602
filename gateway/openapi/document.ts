import type { Target } from '../bridge/target.js';
import type { MethodInfo } from '../discovery/signatures.js';
import { VERSION } from '../support/package.js';
import { describeError, HEADERS, PARAMETERS, SCHEMAS, SECURITY_SCHEMES } from './components.js';
import { camelCase, type DescribedEndpoint, type Description } from './parts.js';

export interface DocumentContext {
  methodsOf(target: Target): MethodInfo[];
  /** Whether callers must be known, and whether a key or token can make them so. */
  isGuarded: boolean;
  takesKeys: boolean;
  /** The path under which the gateway is published, or "". */
  prefix: string;
}

type OperationDraft = Description & Pick<DescribedEndpoint, 'verb' | 'path' | 'scopes'>;

const TAG_DESCRIPTIONS = new Map([
  ['methods', 'The methods that the upstream says it has.'],
  ['rpc', 'Any method by its own name.'],
  ['gateway', 'The state of the gateway and its upstreams.'],
  ['admin', 'The configuration.'],
]);

export function createDocument(endpoints: DescribedEndpoint[], context: DocumentContext): object {
  const drafts = endpoints.flatMap((endpoint) => toDrafts(endpoint, context));
  const paths: Record<string, Record<string, object>> = {};
  const errors: Record<string, object> = {};
  const operationIds = new Set<string>();

  for (const draft of drafts) {
    const { verb, path, scopes, tag, errorStatuses = [], ...operation } = draft;
    const isGuarded = context.isGuarded && scopes.length > 0;
    const responses = { ...draft.responses };
    for (const status of [...commonErrors(draft, isGuarded), ...errorStatuses]) {
      errors[`Problem${status}`] ??= describeError(status);
      responses[status] = { $ref: `#/components/responses/Problem${status}` };
    }
    let operationId = draft.operationId;
    for (let suffix = 2; operationIds.has(operationId); suffix++) operationId = `${draft.operationId}${suffix}`;
    operationIds.add(operationId);
    const security = isGuarded && context.takesKeys ? scopes.flatMap((scope) => [{ apiKey: [scope] }, { bearer: [scope] }]) : [];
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
    // A relative one holds behind a proxy that does not name its prefix.
    servers: [{ url: context.prefix || '.' }],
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
      securitySchemes: context.takesKeys ? SECURITY_SCHEMES : undefined,
    },
  };
}

function toDrafts(endpoint: DescribedEndpoint, context: DocumentContext): OperationDraft[] {
  const { verb, path, scopes, target, describe, describeMethod } = endpoint;
  if (!describe) return [];
  const methods = target && describeMethod ? context.methodsOf(target) : [];
  const drafts = [
    { ...describe(), verb, path, scopes },
    ...methods.map((method) => ({
      ...describeMethod!(method),
      verb,
      path: path.replace('{method}', encodeURIComponent(method.name)),
      scopes,
    })),
  ];
  if (!target || target.config.isDefault) return drafts;
  const { name } = target.config;
  return drafts.map((draft) => ({
    ...draft,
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
