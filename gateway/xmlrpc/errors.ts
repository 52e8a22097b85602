export type DecodeFailure =
  'empty' | 'not-xmlrpc' | 'truncated' | 'doctype' | 'charset' | 'malformed' | 'too-deep' | 'too-large';

/** The message completes a sentence such as "The reply cannot be read: …". */
export class DecodeError extends Error {
  override readonly name = 'DecodeError';

  constructor(
    readonly reason: DecodeFailure,
    message: string,
  ) {
    super(message);
  }
}

export class EncodeError extends Error {
  override readonly name = 'EncodeError';
  /** The indexes and member names that lead to the value. */
  readonly path: (number | string)[] = [];
}

export function malformed(message: string): DecodeError {
  return new DecodeError('malformed', message);
}

export function tooDeep(maxDepth: number): DecodeError {
  return new DecodeError('too-deep', `its nesting is deeper than ${maxDepth} levels (limits.nesting)`);
}

/** Quotes a little of the peer's text for a message. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

export function tooBigForHeap(): DecodeError {
  return new DecodeError('too-large', 'it needs more memory than one reply may have');
}
