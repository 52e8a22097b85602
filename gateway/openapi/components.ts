import { DISCOVERY_STATES } from '../discovery/discovery.js';
import { CATALOGUE } from '../problems/catalogue.js';
import { objectSchema, schemaRef } from './parts.js';

const string = { type: 'string' };
const integer = { type: 'integer' };
const strings = { type: 'array', items: string };
const oneOfWords = (words: readonly string[]): object => ({ type: 'string', enum: words });

export const SCHEMAS = {
  Value: { description: 'Any XML-RPC value. A tag such as `{"$double": 2}` forces its type.' },
  ProblemCode: { ...oneOfWords(Object.keys(CATALOGUE)), description: 'Stable. Later releases may add more.' },
  Fault: objectSchema({ code: { type: ['integer', 'string', 'null'] }, string }),
  Outcome: { ...oneOfWords(['not-sent', 'unknown']), description: 'Whether the upstream may have acted.' },
  FieldError: objectSchema({ pointer: string, detail: string }),
  Problem: objectSchema(
    {
      type: { ...string, description: 'The path of a page about this code.' },
      title: string,
      status: integer,
      detail: { ...string, description: 'The cause and the cure.' },
      instance: string,
      code: schemaRef('ProblemCode'),
      requestId: string,
      errors: { type: 'array', items: schemaRef('FieldError') },
      fault: schemaRef('Fault'),
      outcome: schemaRef('Outcome'),
    },
    ['errors', 'fault', 'outcome'],
  ),
  ProblemKind: objectSchema({
    code: schemaRef('ProblemCode'),
    status: integer,
    title: string,
    meaning: string,
    cure: string,
  }),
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
      items: {
        anyOf: [
          objectSchema({ result: schemaRef('Value') }),
          objectSchema({ problem: schemaRef('Problem') }),
        ],
      },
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
    description: 'Give values in the tagged form, such as `{"$double": 2}`.',
    schema: { type: 'boolean' },
  },
  ifNoneMatch: {
    name: 'If-None-Match',
    in: 'header',
    description: 'The ETag of an earlier answer.',
    schema: string,
  },
  idempotencyKey: {
    name: 'Idempotency-Key',
    in: 'header',
    description: 'Makes a retry safe: with the same key, the write is sent at most once.',
    schema: { type: 'string', minLength: 1, maxLength: 255 },
  },
};

export const HEADERS = {
  etag: { description: 'Send it back in `If-None-Match`.', schema: string },
  recorded: {
    description: 'Present when the ledger could not record the call.',
    schema: oneOfWords(['false']),
  },
  replayed: {
    description: 'Present when this is the stored answer for the key.',
    schema: oneOfWords(['true']),
  },
};

export const SECURITY_SCHEMES = {
  apiKey: { type: 'apiKey', in: 'header', name: 'X-API-Key' },
  bearer: { type: 'http', scheme: 'bearer', description: 'A JWT or an API key.' },
};
