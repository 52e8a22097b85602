import { BufferWriter } from '../memory/buffer-writer.js';

// A long result of JSON.stringify is on the heap twice by the time that it is sent: once in pieces, and once joined.
// So a long value is serialised piece by piece, straight into a buffer.

const MAX_WHOLE_LENGTH = 2 * 2 ** 20;
const PIECE_LENGTH = 64 * 1024;
const LENGTH_PER_VALUE = 8;

/** Serialises plain data as JSON.stringify does. A long result is returned as UTF-8 bytes. */
export function toJsonBody(value: unknown): string | Buffer {
  if (estimateLength(value, MAX_WHOLE_LENGTH) <= MAX_WHOLE_LENGTH) return JSON.stringify(value);
  const writer = new BufferWriter();
  let lengthToCome = estimateLength(value, Infinity);
  writeInPieces(value, (text) => {
    lengthToCome -= text.length;
    writer.write(text, Math.max(0, lengthToCome));
  });
  return writer.written;
}

/** Roughly the length of a value's JSON. The count stops as soon as it exceeds `limit`. */
function estimateLength(value: unknown, limit: number): number {
  if (typeof value === 'string') return LENGTH_PER_VALUE + value.length;
  let length = LENGTH_PER_VALUE;
  if (Array.isArray(value)) {
    for (let at = 0; at < value.length && length <= limit; at++) length += estimateLength(value[at], limit);
  } else if (typeof value === 'object') {
    for (const name in value) {
      length += name.length + estimateLength(value[name as never], limit);
      if (length > limit) break;
    }
  }
  return length;
}

function writeInPieces(value: unknown, write: (text: string) => void): void {
  if (estimateLength(value, PIECE_LENGTH) <= PIECE_LENGTH) return write(JSON.stringify(value ?? null));
  if (typeof value === 'string') return writeLongString(value, write);
  if (Array.isArray(value)) {
    value.forEach((item, index) => {
      write(index === 0 ? '[' : ',');
      writeInPieces(item, write);
    });
    return write(']');
  }
  write('{');
  const members = Object.entries(value as object).filter(([, member]) => member !== undefined);
  members.forEach(([name, member], index) => {
    if (index > 0) write(',');
    writeInPieces(name, write);
    write(':');
    writeInPieces(member, write);
  });
  write('}');
}

function writeLongString(text: string, write: (text: string) => void): void {
  write('"');
  for (let start = 0; start < text.length;) {
    // A piece must not end between the two halves of a surrogate pair.
    const splitsPair = (text.codePointAt(start + PIECE_LENGTH - 1) ?? 0) > 0xffff;
    const end = start + PIECE_LENGTH + (splitsPair ? 1 : 0);
    write(JSON.stringify(text.slice(start, end)).slice(1, -1));
    start = end;
  }
  write('"');
}
