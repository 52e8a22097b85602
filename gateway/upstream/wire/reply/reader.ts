import type { Exchange } from '../exchange.js';
import { FramingError, parseHead, STATUS_LINE } from './head.js';

/** An incremental parser for one HTTP or SCGI reply. It is as lenient as CPython's http.client. */
export interface ReplyReader {
  /** Parses the next bytes from the socket. Returns true once the reply is complete. Throws a FramingError. */
  read(bytes: Buffer): boolean;
  /** Whether the reply would be complete if the connection ended now. */
  endsWithConnection(): boolean;
  /** Whether the reply was complete and regular enough for the connection to be reused. */
  isReusable(): boolean;
}

type ReaderStage = 'head' | 'body' | 'chunk-size' | 'chunk' | 'chunk-end' | 'trailer' | 'done';

/** The size limit for all heads and trailers of a reply together, and for each line between chunks. */
export const MAX_TEXT_BYTES = 256 * 1024;

/** Creates a parser for one reply, which passes the head and the pieces of the body to `exchange`. */
export function createReplyReader(
  exchange: Pick<Exchange, 'receiveHead' | 'receiveBody'>,
  protocol: 'HTTP' | 'SCGI',
): ReplyReader {
  let stage: ReaderStage = 'head';
  let lines: string[] = [];
  let line = '';
  let headBytes = 0;
  let bytesLeft = 0;
  let isReusable = true;

  function read(bytes: Buffer): boolean {
    let at = 0;
    while (at < bytes.length && stage !== 'done') {
      at = stage === 'body' || stage === 'chunk' ? readContent(bytes, at) : readLine(bytes, at);
    }
    if (at < bytes.length) isReusable = false;
    return stage === 'done';
  }

  function readContent(bytes: Buffer, at: number): number {
    const part = bytes.subarray(at, at + bytesLeft);
    exchange.receiveBody(part);
    bytesLeft -= part.length;
    if (bytesLeft === 0) stage = stage === 'body' ? 'done' : 'chunk-end';
    return at + part.length;
  }

  function readLine(bytes: Buffer, at: number): number {
    const end = bytes.indexOf('\n', at) + 1 || bytes.length;
    line += bytes.toString('latin1', at, end);
    if (stage === 'head' || stage === 'trailer') headBytes += end - at;
    if (Math.max(headBytes, line.length) > MAX_TEXT_BYTES)
      throw new FramingError('its headers are over 256 KiB');
    if (stage === 'head' && lines.length === 0) checkFirstLine(line, protocol);
    if (!line.endsWith('\n')) return end;
    if (!line.endsWith('\r\n')) isReusable = false;
    const text = line.replace(/\r?\n$/, '');
    line = '';
    stage = stage === 'head' ? afterHeadLine(text) : afterChunkLine(text);
    return end;
  }

  function afterHeadLine(text: string): ReaderStage {
    const isBlank = lines.length === 0 ? text.trim() === '' : text === '';
    if (!isBlank) lines.push(text);
    else if (lines.length > 0) return afterHead();
    // A blank line before the head is left over from an earlier reply.
    else isReusable = false;
    return 'head';
  }

  function afterHead(): ReaderStage {
    const { status, headers, framing, ...head } = parseHead(lines);
    lines = [];
    if (status < 200) return 'head';
    isReusable &&= head.isReusable;
    exchange.receiveHead(status, headers, typeof framing === 'number' ? framing : undefined);
    if (framing === 'chunks') return 'chunk-size';
    bytesLeft = framing === 'close' ? Infinity : framing;
    return bytesLeft > 0 ? 'body' : 'done';
  }

  function afterChunkLine(text: string): ReaderStage {
    if (stage === 'trailer') return text === '' ? 'done' : 'trailer';
    if (stage === 'chunk-end') {
      if (text !== '') throw new FramingError('a chunk does not end where its size says');
      return 'chunk-size';
    }
    const size = /^\s*\+?(?:0x)?([\da-f]+)\s*(?:;|$)/i.exec(text)?.[1];
    if (!size) throw new FramingError('the size of a chunk is no hexadecimal number');
    if (!/^[\da-f]+(?:;|$)/i.test(text)) isReusable = false;
    bytesLeft = Number.parseInt(size, 16);
    return bytesLeft > 0 ? 'chunk' : 'trailer';
  }

  return {
    read,
    endsWithConnection: () =>
      stage === 'trailer' ||
      (stage === 'chunk-size' && line.trim() === '0') ||
      (stage === 'body' && bytesLeft === Infinity),
    isReusable: () => stage === 'done' && isReusable,
  };
}

/**
 * Throws if the first line cannot be the start of a reply. It checks an incomplete line too, because a server that
 * speaks another protocol may never send a line ending.
 */
function checkFirstLine(line: string, protocol: 'HTTP' | 'SCGI'): void {
  const text = line.trimStart();
  const isWhole = text.endsWith('\n');
  if (isWhole ? STATUS_LINE.test(text) : 'HTTP/'.startsWith(text.slice(0, 5).toUpperCase())) return;
  if (protocol === 'SCGI' && (isWhole ? /^[\w-]+ *:/ : /^[\w-]/).test(text)) return;
  const isTlsAlert = text.startsWith('\x15\x03');
  if (isTlsAlert) throw new FramingError('it speaks TLS, so its url must begin with https://');
  throw new FramingError(`it does not begin with a ${protocol === 'SCGI' ? 'header' : 'status line'}`);
}
