/** The headers of a reply, by lower-case name. A header that occurs more than once has an array of values. */
export type ReplyHeaders = Record<string, string | string[] | undefined>;

/** The parsed status line and headers of a reply. */
export interface ReplyHead {
  status: number;
  headers: ReplyHeaders;
  /** Where the body ends: after so many bytes, with its last chunk, or with the connection. */
  framing: number | 'chunks' | 'close';
  /** The head is standard HTTP, and the server intends to keep the connection open. */
  isReusable: boolean;
}

/**
 * Thrown for a reply whose HTTP or SCGI framing is invalid or ambiguous. The message completes the sentence "The
 * upstream did not answer in valid HTTP: …".
 */
export class FramingError extends Error {}

/** Matches an HTTP status line leniently, and captures the status. */
export const STATUS_LINE = /^\s*HTTP\/\S*\s+\+?0*([1-9]\d\d)(?:\s|$)/i;

/** Returns all values of a header. `name` must be in lower case. */
export function valuesOf(headers: ReplyHeaders, name: string): string[] {
  return [headers[name] ?? []].flat();
}

/**
 * Parses the head of a reply from its lines, which have no line endings. A CGI reply has no status line: its status
 * comes from the Status header, and is 200 without one. Throws a FramingError.
 */
export function parseHead(lines: string[]): ReplyHead {
  const stated = STATUS_LINE.exec(lines[0] ?? '')?.[1];
  const fields = lines.slice(stated ? 1 : 0);
  const headers = parseFields(fields);
  const status = Number(stated ?? /^[1-9]\d\d\b/.exec(valuesOf(headers, 'status')[0] ?? '200')?.[0]);
  if (!status) throw new FramingError('its Status header holds no status');
  if (status === 101) throw new FramingError('it switches to another protocol');

  const framing = status < 200 || status === 204 || status === 304 ? 0 : findFraming(headers);
  const isRegular =
    /^HTTP\/1\.[01] \d{3}(?: |$)/.test(lines[0] ?? '') &&
    fields.every((line) => /^[\w!#$%&'*+.^`|~-]+:[^\r\0]*$/.test(line)) &&
    (framing === 'chunks'
      ? !headers['content-length']
      : !headers['transfer-encoding'] && /^\d+$/.test(String(headers['content-length'] ?? framing)));
  return { status, headers, framing, isReusable: isRegular && staysOpen(lines[0]!, headers) };
}

function parseFields(lines: string[]): ReplyHeaders {
  const headers = Object.create(null) as ReplyHeaders;
  // A line that begins with white space continues the previous one, and a lone CR ends a line.
  const unfolded = lines.join('\r').replace(/\r+([ \t]?)/g, (_end, space) => (space ? ' ' : '\r'));
  for (const line of unfolded.split('\r')) {
    const colon = line.indexOf(':');
    if (colon < 1) continue;
    const name = line.slice(0, colon).trim().toLowerCase();
    const value = line.slice(colon + 1).trim();
    const earlier = headers[name];
    if (Array.isArray(earlier)) earlier.push(value);
    else headers[name] = earlier === undefined ? value : [earlier, value];
  }
  return headers;
}

function findFraming(headers: ReplyHeaders): ReplyHead['framing'] {
  if (itemsOf(headers, 'transfer-encoding').includes('chunked')) return 'chunks';
  const numbers = itemsOf(headers, 'content-length').filter((item) => /^\+?\d+$/.test(item));
  const lengths = new Set(numbers.map(Number));
  if (lengths.size > 1) throw new FramingError('its Content-Length headers disagree');
  return [...lengths][0] ?? 'close';
}

function staysOpen(statusLine: string, headers: ReplyHeaders): boolean {
  const connection = itemsOf(headers, 'connection');
  // A server with a keep-alive timeout of 2 s or less may close the connection just as the next call is sent.
  const closesSoon = itemsOf(headers, 'keep-alive').some((item) => /^timeout=[0-2]$/.test(item));
  if (closesSoon || connection.includes('close')) return false;
  return statusLine.startsWith('HTTP/1.1') || connection.includes('keep-alive');
}

function itemsOf(headers: ReplyHeaders, name: string): string[] {
  return valuesOf(headers, name).flatMap((value) =>
    value.split(',').map((item) => item.trim().toLowerCase()),
  );
}
