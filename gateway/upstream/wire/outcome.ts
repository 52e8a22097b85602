import type { Outcome } from '../../problems/problem.js';

/** What is known of how far a failed call got. */
export interface CallProgress {
  /** Some byte of the call was handed to the socket. */
  wasWritten: boolean;
  /** The HTTP status of the reply. */
  status?: number;
  /** The server rejected the gateway's client certificate. In TLS 1.3 that can happen after the call was written. */
  isHandshakeRefused?: boolean;
}

/**
 * Decides whether a failed call is known not to have run ("not-sent") or may have run ("unknown"). The only HTTP status
 * that rules it out is 401, which asks for the same request again. A proxy or a firewall can return any other status,
 * even 403, after the upstream has run the call.
 */
export function outcomeOf({ wasWritten, status, isHandshakeRefused }: CallProgress): Outcome {
  return !wasWritten || status === 401 || isHandshakeRefused ? 'not-sent' : 'unknown';
}

/** The extras of a Problem for a call of which no byte was written to the socket. */
export const UNWRITTEN = { outcome: outcomeOf({ wasWritten: false }) };
/** The extras of a Problem for a call that was written to the socket, and so may have run. */
export const WRITTEN = { outcome: outcomeOf({ wasWritten: true }) };

/** The sentence that is added to an error message when the outcome is unknown. */
export const MAY_HAVE_RUN = 'The call may have run: check before you repeat a write.';
