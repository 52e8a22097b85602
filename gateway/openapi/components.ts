import { DISCOVERY_STATES } from '../discovery/discovery.js';
import { CATALOGUE } from '../problems/catalogue.js';
import { INTEGER, listOf, objectSchema, stringEnum, schemaRef, TEXT } from './parts.js';

/** The `components.schemas` that do not depend on the configuration. */
export const SCHEMAS = {
  Value: { description: 'Any XML-RPC value. A tag such as `{"$double": 2}` forces its type.' },
  ProblemCode: { ...stringEnum(Object.keys(CATALOGUE)), description: 'Stable. Later releases may add more.' },
  Fault: objectSchema({ code: { type: ['integer', 'string', 'null'] }, string: TEXT }),
  Outcome: { ...stringEnum(['not-sent', 'unknown']), description: 'Whether the upstream may have acted.' },
  FieldError: objectSchema({ pointer: TEXT, detail: TEXT }),
  HeaderReport: {
    description: 'The headings of a file whose header was rejected. Map each with `?column=`.',
    ...objectSchema({
      headings: listOf(
        objectSchema(
          {
            heading: TEXT,
            samples: listOf(TEXT),
            column: {
              ...TEXT,
              description: 'The column that it is read as: empty if ignored, and absent if unknown.',
            },
          },
          ['column'],
        ),
      ),
      missing: { ...listOf(TEXT), description: 'The required columns that have no heading.' },
      columns: { ...listOf(TEXT), description: 'The columns that a heading can be mapped to.' },
    }),
  },
  Problem: objectSchema(
    {
      type: { ...TEXT, description: 'The path of a page about this code.' },
      title: TEXT,
      status: INTEGER,
      detail: { ...TEXT, description: 'The cause, and how to fix it.' },
      instance: TEXT,
      code: schemaRef('ProblemCode'),
      requestId: TEXT,
      errors: listOf(schemaRef('FieldError')),
      header: schemaRef('HeaderReport'),
      fault: schemaRef('Fault'),
      outcome: schemaRef('Outcome'),
    },
    ['errors', 'header', 'fault', 'outcome'],
  ),
  ProblemKind: objectSchema({
    code: schemaRef('ProblemCode'),
    status: INTEGER,
    title: TEXT,
    meaning: TEXT,
    cure: TEXT,
  }),
  Method: objectSchema({
    name: TEXT,
    signatures: listOf(objectSchema({ result: TEXT, params: listOf(TEXT) })),
    help: TEXT,
  }),
  MethodList: objectSchema({
    discovery: stringEnum(DISCOVERY_STATES),
    methods: listOf(schemaRef('Method')),
  }),
  BatchResults: objectSchema({
    results: listOf({
      anyOf: [objectSchema({ result: schemaRef('Value') }), objectSchema({ problem: schemaRef('Problem') })],
    }),
  }),
  Upstream: objectSchema(
    {
      name: TEXT,
      url: TEXT,
      default: { type: 'boolean' },
      state: stringEnum(['unknown', 'up', 'down']),
      detail: { ...TEXT, description: 'Why it is down.' },
      inFlight: INTEGER,
      queued: INTEGER,
      breaker: stringEnum(['closed', 'open', 'half-open']),
      discovery: stringEnum(DISCOVERY_STATES),
      methods: INTEGER,
      warnings: listOf(TEXT),
    },
    ['detail'],
  ),
  ActiveConfig: objectSchema({
    config: { type: 'object', additionalProperties: true },
    loadedAt: TEXT,
    lastRejected: { ...objectSchema({ at: TEXT, mistakes: listOf(TEXT) }), type: ['object', 'null'] },
  }),
};

/** The request parameters that many operations share, for `components.parameters`. */
export const PARAMETERS = {
  typed: {
    name: 'typed',
    in: 'query',
    description: 'Return values in the tagged form, such as `{"$double": 2}`.',
    schema: { type: 'boolean' },
  },
  ifNoneMatch: {
    name: 'If-None-Match',
    in: 'header',
    description: 'The ETag of an earlier response.',
    schema: TEXT,
  },
  idempotencyKey: {
    name: 'Idempotency-Key',
    in: 'header',
    description: 'Makes a retry safe: with the same key, the write is sent at most once.',
    schema: { type: 'string', minLength: 1, maxLength: 255 },
  },
};

/** The response headers that many operations share, for `components.headers`. */
export const HEADERS = {
  etag: { description: 'Send it back in `If-None-Match`.', schema: TEXT },
  recorded: {
    description: 'Present when the ledger could not record the call.',
    schema: stringEnum(['false']),
  },
  replayed: {
    description: 'Present when this is the stored response for the idempotency key.',
    schema: stringEnum(['true']),
  },
};

export const SECURITY_SCHEMES = {
  apiKey: { type: 'apiKey', in: 'header', name: 'X-API-Key' },
  bearer: { type: 'http', scheme: 'bearer', description: 'A JWT or an API key.' },
};
