import type { Upstream } from '../bridge/upstream.js';
import type { Config } from '../config/config.js';
import type { MethodInfo } from '../discovery/signatures.js';
import { mapValues } from '../support/json.js';
import { HEADERS, PARAMETERS, SCHEMAS, SECURITY_SCHEMES } from './components.js';
import { describeError, problemsOf } from './errors.js';
import { type OperationDraft, toFleetDrafts } from './fleet-paths.js';
import { createSection, withNamedSchemas, withoutUnused } from './names.js';
import { describeGateway, describeTags } from './overview.js';
import type { DescribedEndpoint } from './parts.js';

/** Builds the document's `servers`. Without a known prefix the URL is relative, which works behind any proxy. */
export function describeServers(prefix: string): object[] {
  return [{ url: prefix || '.', description: 'This gateway' }];
}

/** Builds the full OpenAPI document, with a path for each method that `methodsOf` returns for an upstream. */
export function createDocument(
  endpoints: DescribedEndpoint[],
  config: Config,
  methodsOf: (upstream: Upstream) => MethodInfo[],
): Record<string, unknown> {
  const { own, byUpstream } = draftAll(endpoints, methodsOf);
  const [atRoot = []] = byUpstream.values();
  return assembleDocument([...atRoot, ...toFleetDrafts(byUpstream), ...own], config);
}

/**
 * Builds a smaller OpenAPI document with only the declared routes and ledgers, each once, and the components they use.
 */
export function createDeclaredDocument(
  endpoints: DescribedEndpoint[],
  config: Config,
): Record<string, unknown> {
  const declared = endpoints.filter(({ isDeclared }) => isDeclared);
  const { own, byUpstream } = draftAll(declared, () => []);
  const atRoot = [...byUpstream].flatMap(([upstream, drafts]) => (upstream.config.isDefault ? drafts : []));
  const others = new Map([...byUpstream].filter(([upstream]) => !upstream.config.isDefault));
  return withoutUnused(assembleDocument([...atRoot, ...toFleetDrafts(others), ...own], config));
}

/** Builds the document from its operations, adding their error responses, security and unique operation ids. */
function assembleDocument(drafts: OperationDraft[], config: Config): Record<string, unknown> {
  const schemas = createSection('schemas', SCHEMAS);
  const errors = createSection('responses');
  const paths: Record<string, Record<string, object>> = {};
  const operationIds = new Set<string>();

  for (const draft of drafts) {
    const { verb, path, access, tag, summary, description, parameters, requestBody, isRepeat } = draft;
    const responses = mapValues(draft.responses, (response: object) => withNamedSchemas(response, schemas));
    for (const [status, codes] of problemsOf(draft, verb, access.length === 0, config)) {
      responses[status] = errors.refer(`Problem${status}`, describeError(status, codes));
    }
    let operationId = draft.operationId;
    for (let suffix = 2; operationIds.has(operationId); suffix++)
      operationId = `${draft.operationId}${suffix}`;
    operationIds.add(operationId);
    paths[path] ??= {};
    paths[path][verb.toLowerCase()] = {
      operationId,
      tags: [tag].flat(),
      deprecated: draft.deprecated || undefined,
      summary,
      description,
      security: config.auth
        ? access.flatMap((scopes) => (scopes.length === 0 ? {} : [{ apiKey: scopes }, { bearer: scopes }]))
        : [],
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
    tags: describeTags(drafts.flatMap(({ tag }) => tag)),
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

/** Describes every endpoint. `own` has those that belong to no single upstream. */
function draftAll(
  endpoints: DescribedEndpoint[],
  methodsOf: (upstream: Upstream) => MethodInfo[],
): { own: OperationDraft[]; byUpstream: Map<Upstream, OperationDraft[]> } {
  const own: OperationDraft[] = [];
  const byUpstream = new Map<Upstream, OperationDraft[]>();
  for (const { verb, path, scopes, upstream, admitsAnonymous, describe, describeMethod } of endpoints) {
    if (!describe) continue;
    const access = scopes.map((scope) => [...new Set([scope, upstream?.config.scope ?? scope])]);
    if (admitsAnonymous) access.push([]);
    const drafts = upstream ? (byUpstream.get(upstream) ?? []) : own;
    if (upstream) byUpstream.set(upstream, drafts);
    for (const method of upstream && describeMethod ? methodsOf(upstream) : []) {
      const ownPath = path.replace('{method}', encodeURIComponent(method.name));
      drafts.push({ ...describeMethod!(method), verb, path: ownPath, access });
    }
    drafts.push({ ...describe(), verb, path, access });
  }
  return { own, byUpstream };
}
