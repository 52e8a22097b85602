import type { Target } from '../bridge/target.js';
import type { Config } from '../config/config.js';
import type { MethodInfo } from '../discovery/signatures.js';
import { HEADERS, PARAMETERS, SCHEMAS, SECURITY_SCHEMES } from './components.js';
import { describeError, problemsOf } from './errors.js';
import { type Draft, toFleetDrafts } from './fleet-paths.js';
import { createSection, withNamedSchemas } from './names.js';
import { describeGateway, describeTags } from './overview.js';
import type { DescribedEndpoint } from './parts.js';

/** Where the gateway is, for `servers`. Without a known prefix it is relative, which holds behind any proxy. */
export function describeServers(prefix: string): object[] {
  return [{ url: prefix || '.', description: 'This gateway' }];
}

/** A fold over the endpoints. */
export function createDocument(endpoints: DescribedEndpoint[], config: Config, methodsOf: (target: Target) => MethodInfo[]): Record<string, unknown> {
  const drafts = placeDrafts(endpoints, methodsOf);
  const schemas = createSection('schemas', SCHEMAS);
  const errors = createSection('responses');
  const paths: Record<string, Record<string, object>> = {};
  const operationIds = new Set<string>();

  for (const draft of drafts) {
    const { verb, path, scopes, tag, summary, description, parameters, requestBody, isRepeat } = draft;
    const responses = Object.fromEntries(Object.entries(draft.responses).map(([status, response]) => [status, withNamedSchemas(response, schemas)]));
    for (const [status, codes] of problemsOf(draft, verb, scopes.length === 0, config)) {
      responses[status] = errors.refer(`Problem${status}`, describeError(status, codes));
    }
    let operationId = draft.operationId;
    for (let suffix = 2; operationIds.has(operationId); suffix++) operationId = `${draft.operationId}${suffix}`;
    operationIds.add(operationId);
    (paths[path] ??= {})[verb.toLowerCase()] = {
      operationId,
      tags: [tag],
      summary,
      description,
      security: config.auth ? scopes.flatMap((scope) => [{ apiKey: [scope] }, { bearer: [scope] }]) : [],
      parameters,
      requestBody: requestBody && withNamedSchemas(requestBody, schemas),
      responses,
      'x-repeats-root': isRepeat || undefined,
    };
  }

  return {
    openapi: '3.1.0',
    info: describeGateway(config.upstreams),
    servers: describeServers(''),
    tags: describeTags(drafts.map(({ tag }) => tag)),
    paths,
    components: {
      schemas: schemas.members,
      parameters: PARAMETERS,
      headers: HEADERS,
      responses: errors.members,
      securitySchemes: config.auth && SECURITY_SCHEMES,
    },
  };
}

function placeDrafts(endpoints: DescribedEndpoint[], methodsOf: (target: Target) => MethodInfo[]): Draft[] {
  const own: Draft[] = [];
  const byTarget = new Map<Target, Draft[]>();
  for (const { verb, path, scopes, target, describe, describeMethod } of endpoints) {
    if (!describe) continue;
    const drafts = target ? (byTarget.get(target) ?? []) : own;
    if (target) byTarget.set(target, drafts);
    for (const method of target && describeMethod ? methodsOf(target) : []) {
      drafts.push({ ...describeMethod!(method), verb, path: path.replace('{method}', encodeURIComponent(method.name)), scopes });
    }
    drafts.push({ ...describe(), verb, path, scopes });
  }
  const [atRoot = []] = byTarget.values();
  return [...atRoot, ...toFleetDrafts(byTarget), ...own];
}
