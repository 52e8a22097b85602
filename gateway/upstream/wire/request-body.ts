import { Problem } from '../../problems/problem.js';
import { pointerTo } from '../../support/json.js';
import { createDialect, type DialectSettings, type RequestDialect } from '../../xmlrpc/write/dialect.js';
import { encodeCallIn } from '../../xmlrpc/write/encode.js';
import { EncodeError } from '../../xmlrpc/errors.js';
import type { RpcCall } from '../../xmlrpc/values.js';

export type { DialectSettings };

/** A call that has been encoded as the body of an HTTP request. */
export interface EncodedRequest {
  body: Buffer;
  contentType: string;
  /** The body as text. */
  xml: string;
}

const DEFAULTS: DialectSettings = {};
const dialects = new WeakMap<DialectSettings, RequestDialect>();

/** Encodes a call in an upstream's dialect. Throws `unsupported-value` for a value that the dialect cannot carry. */
export function encodeRequest(
  call: RpcCall,
  settings: DialectSettings | undefined,
  upstreamName: string,
): EncodedRequest {
  const dialect = dialectFor(settings ?? DEFAULTS);
  try {
    const xml = encodeCallIn(dialect, call);
    return { body: dialect.toBytes(xml), contentType: dialect.contentType, xml };
  } catch (error) {
    if (!(error instanceof EncodeError)) throw error;
    const pointer = error.path.reduce<string>(pointerTo, 'params').slice(0, 200).toWellFormed();
    const place = `${error.path.length > 0 ? pointer : 'the name'} of ${call.method}`;
    const detail = `Cannot send ${place} to upstream "${upstreamName}": ${error.message}.`;
    throw new Problem('unsupported-value', detail, { outcome: 'not-sent' });
  }
}

function dialectFor(settings: DialectSettings): RequestDialect {
  let dialect = dialects.get(settings);
  if (!dialect) {
    dialect = createDialect(settings);
    dialects.set(settings, dialect);
  }
  return dialect;
}
