import { DISCOVERY_STATES } from '../discovery/discovery.js';
import { CATALOGUE, type ProblemCode } from '../problems/catalogue.js';
import { Problem, problemToJson } from '../problems/problem.js';
import { objectSchema, schemaRef } from './parts.js';

const string = { type: 'string' };
const integer = { type: 'integer' };
const strings = { type: 'array', items: string };
const oneOfWords = (words: readonly string[]): object => ({ type: 'string', enum: words });

export const SCHEMAS = {
  Value: {
    description:
      'Any XML-RPC value. To force a type, write `{"$int": 2}`, `{"$i8": "9007199254740993"}`, `{"$double": 2}`, ' +
      '`{"$dateTime": "…"}`, `{"$base64": "…"}` or `{"$struct": {…}}`.',
  },
  Problem: objectSchema(
    {
      type: { ...string, description: 'The path of a page about this code.' },
      title: string,
      status: integer,
      detail: { ...string, description: 'The cause and the cure.' },
      instance: string,
      code: { ...string, description: 'Stable. `GET /problems` lists the codes; releases may add more.' },
      requestId: string,
      errors: { type: 'array', items: objectSchema({ pointer: string, detail: string }) },
      fault: objectSchema({ code: { type: ['integer', 'string', 'null'] }, string }),
      outcome: { ...oneOfWords(['not-sent', 'unknown']), description: 'Whether the upstream may have acted.' },
    },
    ['errors', 'fault', 'outcome'],
  ),
  ProblemKind: objectSchema({ code: string, status: integer, title: string, meaning: string, cure: string }),
  Method: objectSchema({
    name: string,
    signatures: { type: 'array', items: objectSchema({ result: string, params: strings }) },
    help: string,
  }),
  MethodList: objectSchema({
    discovery: oneOfWords(DISCOVERY_STATES),
    methods: { type: 'array', items: schemaRef('Method') },
  }),
  BatchResults: objectSchema({
    results: {
      type: 'array',
      items: { anyOf: [objectSchema({ result: schemaRef('Value') }), objectSchema({ problem: schemaRef('Problem') })] },
    },
  }),
  Upstream: objectSchema(
    {
      name: string,
      url: string,
      default: { type: 'boolean' },
      state: oneOfWords(['unknown', 'up', 'down']),
      detail: { ...string, description: 'Why it is down.' },
      inFlight: integer,
      queued: integer,
      breaker: oneOfWords(['closed', 'open', 'half-open']),
      discovery: oneOfWords(DISCOVERY_STATES),
      methods: integer,
      warnings: strings,
    },
    ['detail'],
  ),
  ActiveConfig: objectSchema({
    config: { type: 'object', additionalProperties: true },
    loadedAt: string,
    lastRejected: { ...objectSchema({ at: string, mistakes: strings }), type: ['object', 'null'] },
  }),
};

export const PARAMETERS = {
  typed: {
    name: 'typed',
    in: 'query',
    description: 'Give values in the tagged form, such as `{"$double": 2}`, in place of the schema shown here.',
    schema: { type: 'boolean' },
  },
  idempotencyKey: {
    name: 'Idempotency-Key',
    in: 'header',
    description: 'Makes a retry safe: with the same key, the write is sent at most once.',
    schema: { type: 'string', minLength: 1, maxLength: 255 },
  },
};

export const HEADERS = {
  replayed: { description: 'Present when this is the stored answer for the key.', schema: oneOfWords(['true']) },
};

export const SECURITY_SCHEMES = {
  apiKey: { type: 'apiKey', in: 'header', name: 'X-API-Key' },
  bearer: { type: 'http', scheme: 'bearer', description: 'A JWT or an API key.' },
};

/** The response for one status, which names every code that has it. A fault rule can bring any status. */
export function describeError(status: number): object {
  const found = (Object.keys(CATALOGUE) as ProblemCode[]).filter((code) => CATALOGUE[code].status === status);
  const codes: ProblemCode[] = found.length > 0 ? found : ['upstream-fault'];
  const sample = new Problem(codes[0]!, CATALOGUE[codes[0]!].meaning, { status });
  const example = problemToJson(sample, { id: 'b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17', path: '/batch', prefix: '' });
  const retryAfter = { 'Retry-After': { description: 'The seconds to wait.', schema: integer } };
  return {
    description: codes.map((code) => `- \`${code}\`: ${CATALOGUE[code].meaning}`).join('\n'),
    headers: status === 429 || status === 503 ? retryAfter : undefined,
    content: { 'application/problem+json': { schema: schemaRef('Problem'), example } },
  };
}
