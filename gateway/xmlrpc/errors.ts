/** The reasons why a document cannot be decoded. */
export type DecodeFailure =
  'empty' | 'not-xmlrpc' | 'truncated' | 'doctype' | 'charset' | 'malformed' | 'too-deep' | 'too-large';

/**
 * Thrown for a document that cannot be read as XML-RPC. `reason` classifies the failure, and the message completes a
 * sentence such as "The reply cannot be read: …".
 *
 * @example
 * ```ts
 * import { DecodeError, decodeReply } from 'nmm-gateway';
 *
 * try {
 *   decodeReply(Buffer.from('<html>Log in first</html>'));
 * } catch (error) {
 *   if (error instanceof DecodeError) console.log(error.reason); // not-xmlrpc
 * }
 * ```
 */
export class DecodeError extends Error {
  override readonly name = 'DecodeError';

  constructor(
    readonly reason: DecodeFailure,
    message: string,
  ) {
    super(message);
  }
}

/**
 * Thrown for a value that XML-RPC cannot carry. `path` says where the value is.
 *
 * @example
 * ```ts
 * import { encodeCall, EncodeError } from 'nmm-gateway';
 *
 * try {
 *   // A fraction needs an RpcDouble.
 *   encodeCall({ method: 'setGain', params: ['left', 0.5] });
 * } catch (error) {
 *   if (error instanceof EncodeError) console.log(error.path); // [ 1 ]
 * }
 * ```
 */
export class EncodeError extends Error {
  override readonly name = 'EncodeError';
  /** The indexes and member names that lead to the value. */
  readonly path: (number | string)[] = [];
}

/** Creates the error for a document that is not valid XML-RPC. */
export function malformed(message: string): DecodeError {
  return new DecodeError('malformed', message);
}

/** Creates the error for a document whose arrays and structs are nested too deeply. */
export function tooDeep(maxDepth: number): DecodeError {
  return new DecodeError('too-deep', `its nesting is deeper than ${maxDepth} levels (limits.nesting)`);
}

/** Quotes the first 40 characters of a text for an error message. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

/** Creates the error for a document whose values would exceed the `maxHeapBytes` option. */
export function tooBigForHeap(): DecodeError {
  return new DecodeError('too-large', 'it needs more memory than one reply may have');
}
