import { type ReplyHeaders, valuesOf } from './head.js';
import { createReplyReader } from './reader.js';

/** Rewrites one reply, however loosely it is framed, as strict HTTP/1.1 that undici accepts. */
export interface ReplyRepairer {
  /** Processes the next bytes from the socket. Returns true once the reply is complete. Throws a FramingError. */
  receive(bytes: Buffer): boolean;
  /** Handles the end of the connection, which completes a reply that has no announced length. */
  end(): void;
  /** Whether the reply was complete and regular enough for the connection to be reused. */
  isReusable(): boolean;
}

// A rewritten reply keeps only these headers, because the gateway reads no others.
const PASSED_HEADERS = [
  'content-type',
  'content-encoding',
  'www-authenticate',
  'proxy-authenticate',
  'set-cookie',
  'date',
  'location',
];
const FIELD_VALUE = /^[\t -~\x80-\xff]*$/;
const LINE_END = Buffer.from('\r\n');
const LAST_CHUNK = Buffer.from('0\r\n\r\n');

const OTHER_HEADERS = String.raw`(?:(?!content-length:|transfer-encoding:|upgrade:)[\w-]+:[ -~]*\r\n)*`;
const STRICT_HEAD = new RegExp(
  String.raw`^HTTP/1\.[01] 200 [ -~]*\r\n${OTHER_HEADERS}content-length: (\d{1,15})\r\n${OTHER_HEADERS}\r\n$`,
  'i',
);
const END_OF_HEAD = Buffer.from('\r\n\r\n');
const MAX_STRICT_HEAD_BYTES = 4096;

type WriteBytes = (strict: Buffer) => void;

/**
 * Creates the repairer for a reply that begins with `firstBytes`. It passes its output to `write`. Most replies begin
 * with a complete, valid head with status 200 and a Content-Length, and those are passed through unchanged.
 */
export function createReplyRepairer(firstBytes: Buffer, write: WriteBytes): ReplyRepairer {
  const headBytes = firstBytes.indexOf(END_OF_HEAD) + END_OF_HEAD.length;
  const head = headBytes > MAX_STRICT_HEAD_BYTES ? '' : firstBytes.toString('latin1', 0, headBytes);
  const length = head.startsWith('HTTP') ? STRICT_HEAD.exec(head)?.[1] : undefined;
  return length === undefined ? rewrite(write) : passThrough(headBytes + Number(length), write);
}

function passThrough(bytesLeft: number, write: WriteBytes): ReplyRepairer {
  return {
    receive(bytes) {
      write(bytes.length > bytesLeft ? bytes.subarray(0, bytesLeft) : bytes);
      bytesLeft -= bytes.length;
      return bytesLeft <= 0;
    },
    end: () => undefined,
    isReusable: () => bytesLeft === 0,
  };
}

function rewrite(write: WriteBytes): ReplyRepairer {
  let isChunked = false;
  let pieces: Buffer[] = [];
  const reader = createReplyReader(
    {
      receiveHead(status, headers, length) {
        isChunked = length === undefined;
        write(formatHead(status, headers, length));
      },
      receiveBody(piece) {
        if (isChunked) pieces.push(piece);
        else write(piece);
      },
    },
    'HTTP',
  );

  /** Writes all the pieces that arrived together as one chunk, however many chunks the server sent them in. */
  function writeChunk(): void {
    const size = pieces.reduce((sum, { length }) => sum + length, 0);
    if (size > 0) write(Buffer.concat([Buffer.from(`${size.toString(16)}\r\n`), ...pieces, LINE_END]));
    pieces = [];
  }

  return {
    receive(bytes) {
      const isComplete = reader.read(bytes);
      if (isChunked) writeChunk();
      if (isChunked && isComplete) write(LAST_CHUNK);
      return isComplete;
    },
    end() {
      if (reader.endsWithConnection()) write(LAST_CHUNK);
    },
    isReusable: () => reader.isReusable(),
  };
}

function formatHead(status: number, headers: ReplyHeaders, length: number | undefined): Buffer {
  let head = `HTTP/1.1 ${status} \r\n`;
  for (const name of PASSED_HEADERS) {
    if (headers[name] === undefined) continue;
    for (const value of valuesOf(headers, name)) if (FIELD_VALUE.test(value)) head += `${name}: ${value}\r\n`;
  }
  const framing =
    length === undefined
      ? 'transfer-encoding: chunked'
      : `content-length: ${Math.min(length, Number.MAX_SAFE_INTEGER)}`;
  return Buffer.from(`${head}${framing}\r\n\r\n`, 'latin1');
}
