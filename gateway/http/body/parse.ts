import { hash } from 'node:crypto';
import type { Endpoint, RequestBody } from '../../api/endpoint.js';
import { adoptJson } from '../../json/adopt-json.js';
import { parseJson } from '../../json/json-text.js';
import { Problem } from '../../problems/problem.js';
import { charsetOfContentType, decodeWithBom } from '../../xmlrpc/charset.js';

const JSON_TYPES = /^application\/(?:[\w.-]+\+)?json\s*(?:;|$)/i;
const YAML_TYPES = /^\w+\/(?:x-)?yaml\s*(?:;|$)/i;
// Windows calls a CSV file vnd.ms-excel.
const CSV_TYPES = /^\w+\/(?:csv|tab-separated-values|vnd\.(?:ms-excel|openxml|oasis)[\w.-]*)\s*(?:;|$)/i;
// Not text/plain, which a foreign page can post without a preflight.
const UNTOLD_TYPES = /^(?:application\/(?:octet-stream|zip)|\w+\/[\w.-]*mpegurl)\s*(?:;|$)/i;

/** `content` is bytes, or the text or value that the host has made of them. */
export function parseBody(
  content: unknown,
  type = '',
  { takesFiles, takesContent }: Endpoint,
  maxNesting: number,
): RequestBody | undefined {
  if (takesContent) return asContent(content);
  const isText = typeof content === 'string';
  if (!isText && !Buffer.isBuffer(content)) return adoptJson(content, maxNesting);
  if (content.length === 0) return undefined;
  if (JSON_TYPES.test(type)) return parseJson(isText ? content : decodeText(content, type), maxNesting);

  const format = CSV_TYPES.test(type) ? 'csv' : YAML_TYPES.test(type) ? 'yaml' : undefined;
  if (!takesFiles || !(format || UNTOLD_TYPES.test(type))) {
    const other = takesFiles ? ', or as CSV, with "Content-Type: text/csv"' : '';
    throw new Problem(
      'unsupported-media-type',
      `Send the body as JSON, with "Content-Type: application/json"${other}.`,
    );
  }
  const bytes = isText ? Buffer.from(content) : content;
  const charset = isText ? 'UTF-8' : charsetOfContentType(type);
  return {
    value: hash('sha256', bytes),
    losses: [],
    file: { bytes, charset, format },
  };
}

function asContent(content: unknown): RequestBody {
  if (Buffer.isBuffer(content)) return { value: hash('sha256', content), losses: [], content };
  const detail =
    'Middleware of the host has parsed the body, whose bytes this route needs. Mount the gateway before that.';
  throw new Problem('internal-error', detail, { outcome: 'not-sent' });
}

function decodeText(bytes: Buffer, type: string): string {
  const charset = (type !== 'application/json' && charsetOfContentType(type)) || 'UTF-8';
  const text = decodeWithBom(bytes, charset);
  if (text !== undefined) return text;
  const detail = `The body is not valid ${charset}. Send UTF-8, or name the charset in Content-Type.`;
  throw new Problem('malformed-json', detail);
}
