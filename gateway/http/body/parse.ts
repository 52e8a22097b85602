import { hash } from 'node:crypto';
import type { Endpoint, ParsedBody } from '../../api/endpoint.js';
import { adoptJson } from '../../json/adopt-json.js';
import { parseJson } from '../../json/json-text.js';
import { Problem } from '../../problems/problem.js';
import { charsetOfContentType, decodeWithBom } from '../../xmlrpc/charset.js';

const JSON_TYPES = /^application\/(?:[\w.-]+\+)?json\s*(?:;|$)/i;
const YAML_TYPES = /^\w+\/(?:x-)?yaml\s*(?:;|$)/i;
// Windows calls a CSV file vnd.ms-excel.
const CSV_TYPES = /^\w+\/(?:csv|tab-separated-values|vnd\.(?:ms-excel|openxml|oasis)[\w.-]*)\s*(?:;|$)/i;
// Types that do not say which format a file has. text/plain is excluded: another site can post it without a preflight.
const GENERIC_FILE_TYPES = /^(?:application\/(?:octet-stream|zip)|\w+\/[\w.-]*mpegurl)\s*(?:;|$)/i;

/**
 * Parses a request's body as JSON, or wraps it as a file if the endpoint accepts one. `content` is the raw bytes, or
 * the text or value that the host application's middleware has already made of them.
 */
export function parseBody(
  content: unknown,
  type = '',
  { takesFiles, takesContent }: Endpoint,
  maxNesting: number,
): ParsedBody | undefined {
  if (takesContent) return asContent(content);
  const isText = typeof content === 'string';
  if (!isText && !Buffer.isBuffer(content)) return adoptJson(content, maxNesting);
  if (content.length === 0) return undefined;
  if (JSON_TYPES.test(type)) return parseJson(isText ? content : decodeText(content, type), maxNesting);

  const format = fileFormatOf(type);
  if (!takesFiles || !(format || GENERIC_FILE_TYPES.test(type))) {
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

function fileFormatOf(type: string): 'csv' | 'yaml' | undefined {
  if (CSV_TYPES.test(type)) return 'csv';
  return YAML_TYPES.test(type) ? 'yaml' : undefined;
}

function asContent(content: unknown): ParsedBody {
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
