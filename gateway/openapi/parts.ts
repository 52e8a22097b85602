import type { Upstream } from '../bridge/upstream.js';
import type { MethodInfo } from '../discovery/signatures.js';
import type { FaultRule } from '../operations/fault-rules.js';
import type { ProblemCode } from '../problems/catalogue.js';
import type { JsonObject } from '../support/json.js';

/** What the document needs of an endpoint. */
export interface DescribedEndpoint {
  verb: string;
  path: string;
  /** Any one of these admits a caller. None means public. */
  scopes: string[];
  /** The upstream that it belongs to. Its path is then below that upstream's own. */
  upstream?: Upstream;
  /** In place of `upstream`: the upstreams that it serves together, as `/upstreams/-`. */
  site?: Upstream[];
  /** A caller without a key is let in too, and gets what is public. */
  admitsAnonymous?: boolean;
  /** It belongs in the document of the declared routes and ledgers alone. */
  isDeclared?: boolean;
  /** Without it, the document leaves the endpoint out. */
  describe?: (() => Description) | undefined;
  /** For a path with `{method}`: how it reads for one method that the upstream has. */
  describeMethod?: (method: MethodInfo) => Description;
}

/** An OpenAPI operation, with the parts that `document.ts` fills in left short. */
export interface Description {
  operationId: string;
  tag: string | string[];
  deprecated?: boolean | undefined;
  summary: string;
  description?: string | undefined;
  parameters?: object[];
  requestBody?: object | undefined;
  responses: Record<number, object>;
  /** What it can give beyond what any request can, and the fault rules that apply to it. */
  problems?: ProblemCode[];
  rules?: FaultRule[];
}

/** The tags that no route declares, in the order of the page. */
export const OWN_TAGS = {
  methods: { name: 'methods', description: 'Methods that the upstream says it has.' },
  system: { name: 'system.*', description: 'What the upstream tells of itself.' },
  rpc: { name: 'rpc', description: 'Any method by its own name.' },
  gateway: { name: 'gateway', description: 'The state of the gateway and its upstreams.' },
  admin: { name: 'admin', description: 'The configuration.' },
};

export function schemaRef(name: string): JsonObject {
  return { $ref: `#/components/schemas/${name}` };
}

export const TYPED = { $ref: '#/components/parameters/typed' };
export const IDEMPOTENCY_KEY = { $ref: '#/components/parameters/idempotencyKey' };
export const IF_NONE_MATCH = { $ref: '#/components/parameters/ifNoneMatch' };
export const ETAG_HEADER = { ETag: { $ref: '#/components/headers/etag' } };
export const NOT_MODIFIED = { 304: { description: 'The value still has the ETag in `If-None-Match`.' } };
export const REPLAYED_HEADER = { 'Idempotency-Replayed': { $ref: '#/components/headers/replayed' } };

export const TEXT = { type: 'string' };
export const INTEGER = { type: 'integer' };
// Not OpenAPI 3.1's own way to say it, but the one that generators and Swagger UI read.
export const BYTES = { type: 'string', format: 'binary' };

export const listOf = (items: object): JsonObject => ({ type: 'array', items: items as JsonObject });
export const oneOfWords = (words: readonly string[]): JsonObject => ({ ...TEXT, enum: [...words] });

export function jsonContent(schema: object, example?: unknown): object {
  return { 'application/json': { schema, example } };
}

export function jsonResponse(description: string, schema: object): object {
  return { description, content: jsonContent(schema) };
}

/** An object in which every property is required but those named. */
export function objectSchema(properties: Record<string, object>, optional: string[] = []): JsonObject {
  const required = Object.keys(properties).filter((name) => !optional.includes(name));
  return { type: 'object', properties: properties as JsonObject, ...(required.length > 0 && { required }) };
}

export function statusSchema(word: string): JsonObject {
  return objectSchema({ status: { ...TEXT, const: word } });
}

export function pathParameter(name: string, description: string, schema: object, example: unknown): object {
  return { name, in: 'path', required: true, description, schema, example };
}

/** "getProcessInfo" from any words. */
export function camelCase(text: string): string {
  const words = text.split(/[^A-Za-z0-9]+/).filter(Boolean);
  return words.map((word, index) => (index > 0 ? word[0]!.toUpperCase() + word.slice(1) : word)).join('');
}

/** "GetProcessInfo", for the name of a schema. */
export function pascalCase(text: string): string {
  return camelCase(text).replace(/^./, (first) => first.toUpperCase());
}
