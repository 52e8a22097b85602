import { type ReplyHeaders, valuesOf } from './head.js';
import { createReplyReader } from './reader.js';

/** Rewrites one reply, however loosely it is framed, as strict HTTP/1.1. */
export interface Mender {
  /** Says whether the reply is whole. Throws a FramingError. */
  take(bytes: Buffer): boolean;
  /** The connection has ended, which may be how the reply ends. */
  end(): void;
  isReusable(): boolean;
}

// The gateway reads no others.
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

type Write = (strict: Buffer) => void;

/** Most replies begin with a whole head that needs no mending: a 200 with a Content-Length. */
export function chooseMender(firstBytes: Buffer, write: Write): Mender {
  const headBytes = firstBytes.indexOf(END_OF_HEAD) + END_OF_HEAD.length;
  const head = headBytes > MAX_STRICT_HEAD_BYTES ? '' : firstBytes.toString('latin1', 0, headBytes);
  const length = head.startsWith('HTTP') ? STRICT_HEAD.exec(head)?.[1] : undefined;
  return length === undefined ? rewrite(write) : passOn(headBytes + Number(length), write);
}

function passOn(bytesLeft: number, write: Write): Mender {
  return {
    take(bytes) {
      write(bytes.length > bytesLeft ? bytes.subarray(0, bytesLeft) : bytes);
      return (bytesLeft -= bytes.length) <= 0;
    },
    end: () => undefined,
    isReusable: () => bytesLeft === 0,
  };
}

function rewrite(write: Write): Mender {
  let isChunked = false;
  let pieces: Buffer[] = [];
  const reader = createReplyReader(
    {
      takeHead(status, headers, length) {
        isChunked = length === undefined;
        write(formatHead(status, headers, length));
      },
      takeBody: (piece) => (isChunked ? void pieces.push(piece) : write(piece)),
    },
    'HTTP',
  );

  /** One chunk for all that arrived together, however many the server made of it. */
  function writeChunk(): void {
    const size = pieces.reduce((sum, { length }) => sum + length, 0);
    if (size > 0) write(Buffer.concat([Buffer.from(`${size.toString(16)}\r\n`), ...pieces, LINE_END]));
    pieces = [];
  }

  return {
    take(bytes) {
      const isWhole = reader.read(bytes);
      if (isChunked) writeChunk();
      if (isChunked && isWhole) write(LAST_CHUNK);
      return isWhole;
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
