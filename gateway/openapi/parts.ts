import type { Upstream } from '../bridge/upstream.js';
import type { MethodInfo } from '../discovery/signatures.js';
import type { FaultRule } from '../operations/fault-rules.js';
import type { ProblemCode } from '../problems/catalogue.js';
import type { JsonObject } from '../support/json.js';

/** The part of an endpoint that the OpenAPI document is built from. */
export interface DescribedEndpoint {
  verb: string;
  path: string;
  /** A caller needs any one of these scopes. An empty list means that the endpoint is public. */
  scopes: string[];
  /** The upstream that it belongs to. Its path is then below that upstream's own. */
  upstream?: Upstream;
  /** In place of `upstream`: the upstreams that it serves together, as `/upstreams/-`. */
  site?: Upstream[];
  /** A caller without credentials is accepted too, and sees only what is public. */
  admitsAnonymous?: boolean;
  /** It also appears in the smaller document that has only the declared routes and ledgers. */
  isDeclared?: boolean;
  /** Without this, the endpoint is omitted from the document. */
  describe?: (() => OperationDescription) | undefined;
  /** For a path with `{method}`: describes the endpoint for one specific method of the upstream. */
  describeMethod?: (method: MethodInfo) => OperationDescription;
}

/** An OpenAPI operation without its security and error responses, which document.ts adds. */
export interface OperationDescription {
  operationId: string;
  tag: string | string[];
  deprecated?: boolean | undefined;
  summary: string;
  description?: string | undefined;
  parameters?: object[];
  requestBody?: object | undefined;
  responses: Record<number, object>;
  /** The problem codes that it can respond with, besides those that any request can get. */
  problems?: ProblemCode[];
  /** The fault rules that apply to it. Each adds its status to the responses. */
  rules?: FaultRule[];
}

/** The OpenAPI tags of the built-in routes, in display order. */
export const OWN_TAGS = {
  methods: { name: 'methods', description: 'Methods that the upstream says it has.' },
  system: { name: 'system.*', description: 'Methods with which the upstream describes itself.' },
  rpc: { name: 'rpc', description: 'Any method by its own name.' },
  gateway: { name: 'gateway', description: 'The state of the gateway and its upstreams.' },
  admin: { name: 'admin', description: 'The configuration.' },
};

/** Builds a `$ref` to a schema in the document's components. */
export function schemaRef(name: string): JsonObject {
  return { $ref: `#/components/schemas/${name}` };
}

/** A reference to the `typed` query parameter, which asks for values in the tagged form. */
export const TYPED = { $ref: '#/components/parameters/typed' };
/** A reference to the `Idempotency-Key` request header. */
export const IDEMPOTENCY_KEY = { $ref: '#/components/parameters/idempotencyKey' };
/** A reference to the `If-None-Match` request header. */
export const IF_NONE_MATCH = { $ref: '#/components/parameters/ifNoneMatch' };
export const ETAG_HEADER = { ETag: { $ref: '#/components/headers/etag' } };
/** The 304 item of an operation's `responses`. */
export const NOT_MODIFIED = { 304: { description: 'The value still has the ETag in `If-None-Match`.' } };
/** The response header that marks a replay for an idempotency key. */
export const REPLAYED_HEADER = { 'Idempotency-Replayed': { $ref: '#/components/headers/replayed' } };

/** The schema of any string. */
export const TEXT = { type: 'string' };
export const INTEGER = { type: 'integer' };
/**
 * The schema of a binary body. OpenAPI 3.1 has another notation, but this is the one that generators and Swagger UI
 * understand.
 */
export const BYTES = { type: 'string', format: 'binary' };

/** Builds the schema of an array. */
export const listOf = (items: object): JsonObject => ({ type: 'array', items: items as JsonObject });
/** Builds the schema of a string that must be one of the given values. */
export const stringEnum = (words: readonly string[]): JsonObject => ({ ...TEXT, enum: [...words] });

/** Builds the OpenAPI `content` of a JSON request or response. */
export function jsonContent(schema: object, example?: unknown): object {
  return { 'application/json': { schema, example } };
}

/** Builds the OpenAPI description of a response with a JSON body. */
export function jsonResponse(description: string, schema: object): object {
  return { description, content: jsonContent(schema) };
}

/** Builds the schema of an object whose properties are all required, except those in `optional`. */
export function objectSchema(properties: Record<string, object>, optional: string[] = []): JsonObject {
  const required = Object.keys(properties).filter((name) => !optional.includes(name));
  return { type: 'object', properties: properties as JsonObject, ...(required.length > 0 && { required }) };
}

/** Builds the schema of a constant body such as `{"status": "ok"}`. */
export function statusSchema(word: string): JsonObject {
  return objectSchema({ status: { ...TEXT, const: word } });
}

export function pathParameter(name: string, description: string, schema: object, example: unknown): object {
  return { name, in: 'path', required: true, description, schema, example };
}

/** Joins the words of a text, as in "getProcessInfo". The case of the first word is unchanged. */
export function camelCase(text: string): string {
  const words = text.split(/[^A-Za-z0-9]+/).filter(Boolean);
  return words.map((word, index) => (index > 0 ? word[0]!.toUpperCase() + word.slice(1) : word)).join('');
}

/** Joins the words of a text, as in "GetProcessInfo", for the name of a schema. */
export function pascalCase(text: string): string {
  return camelCase(text).replace(/^./, (first) => first.toUpperCase());
}
