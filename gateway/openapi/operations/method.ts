import type { UpstreamConfig } from '../../config/config.js';
import { parseHelp } from '../../discovery/help.js';
import { formatSignature, type MethodInfo, type Signature } from '../../discovery/signatures.js';
import type { Json, JsonObject } from '../../support/json.js';
import { exampleOf, paramsExample } from '../examples.js';
import {
  camelCase,
  type OperationDescription,
  IDEMPOTENCY_KEY,
  objectSchema,
  OWN_TAGS,
  schemaRef,
} from '../parts.js';
import { ANY_TAGGED, responseValueSchema, urlSchema } from '../value-schemas.js';
import { ANY_PARAMS, describeAnyCall, describeExchange } from './rpc.js';

const MAX_SUMMARY_LENGTH = 120;

/** Builds the OpenAPI description of POST /rpc/NAME for one discovered method, from its signatures and help text. */
export function describeMethod(method: MethodInfo, config: UpstreamConfig): OperationDescription {
  const { name, signatures, help } = method;
  const { prose, params: documented = [] } = parseHelp(name, help);
  const names = documented.map((param) => param.name);
  const firstOptional = documented.findIndex(({ isOptional }) => isOptional);
  const lists = signatures.flatMap(({ params }) => {
    const fewest = firstOptional === -1 ? params.length : Math.min(firstOptional, params.length);
    return Array.from({ length: params.length - fewest + 1 }, (_, cut) =>
      params.slice(0, params.length - cut),
    );
  });
  const needsParams = lists.length > 0 && lists.every((list) => list.length > 0);
  const request = objectSchema(
    { params: eitherOf(lists.map(paramsSchema)) ?? ANY_PARAMS },
    needsParams ? [] : ['params'],
  );
  const result =
    eitherOf(signatures.map((each) => responseValueSchema({ type: each.result }))) ?? schemaRef('Value');
  return {
    ...describeAnyCall(config),
    operationId: camelCase(`call ${name}`),
    tag: /^[^._]+[._]/.exec(name)?.[0].concat('*') ?? OWN_TAGS.methods.name,
    summary: firstSentence(prose) ?? `Call ${name}`,
    description: asCodeBlock(
      [...signatures.map((each) => formatSignature(name, each)), '', help].join('\n').trim() || name,
    ),
    parameters: [IDEMPOTENCY_KEY],
    ...describeExchange(request, { params: paramsFor(method, config, names) }, objectSchema({ result })),
  };
}

/** Chooses example parameters. It prefers a declared route's, which are realistic, since a signature has only types. */
function paramsFor(
  { name, signatures: [signature] }: MethodInfo,
  { operations }: UpstreamConfig,
  names: string[],
): Json[] {
  const declared = operations
    .filter(({ method }) => method === name)
    .map(paramsExample)
    .find(Boolean);
  if (declared) return declared;
  if (/^system\.method(?:Help|Signature)$/.test(name)) return ['system.listMethods'];
  return (signature?.params ?? []).map((type, at) =>
    exampleOf({ type, example: type === 'string' ? names[at] : undefined }),
  );
}

/**
 * Builds the schema of one signature's parameters. Any tagged value is allowed too, as a tag overrides the signature.
 */
function paramsSchema(types: Signature['params']): JsonObject {
  if (types.length === 0) return { type: 'array', items: {}, maxItems: 0, const: [] };
  const prefixItems = types.map((type) =>
    type === 'any' ? schemaRef('Value') : { anyOf: [urlSchema({ type }), ANY_TAGGED] },
  );
  return { type: 'array', prefixItems, minItems: types.length, maxItems: types.length };
}

function eitherOf(schemas: JsonObject[]): JsonObject | undefined {
  const distinct = [...new Map(schemas.map((schema) => [JSON.stringify(schema), schema])).values()];
  return distinct.length > 1 ? { anyOf: distinct } : distinct[0];
}

/**
 * Extracts the first sentence of a help text, which may span lines. Returns undefined if it is too long for a summary.
 */
function firstSentence(prose: string): string | undefined {
  const paragraph = prose
    .split(/\n\s*\n|\n[*-] /, 1)[0]!
    .replace(/^[*-] /, '')
    .replace(/\s+/g, ' ')
    .trim();
  const [sentence] = paragraph.split(/(?<=[.!?])(?<!\b(?:e\.g|i\.e|etc)\.) (?=\p{Lu})/u, 1);
  return sentence && sentence.length <= MAX_SUMMARY_LENGTH ? sentence.toWellFormed() : undefined;
}

/** Wraps a server's plain text in a Markdown fence that is longer than any run of backticks in it. */
function asCodeBlock(text: string): string {
  const longestRun = (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = '`'.repeat(longestRun + 1);
  return `${fence}\n${text}\n${fence}`;
}
