import type { Outcome } from '../../problems/problem.js';

/** All that is known of how far a call got. */
export interface Evidence {
  /** Some byte of the call was handed to the socket. */
  wasWritten: boolean;
  /** The HTTP status of the answer. */
  status?: number;
  /** The server ended the handshake over the gateway's certificate, which TLS 1.3 lets it do after the write. */
  isHandshakeRefused?: boolean;
}

/**
 * "not-sent" means that the call is known not to have run. Of all statuses only 401 says so, as it asks for
 * the same request again. A proxy or a firewall can give any other, 403 too, after it has seen the result.
 */
export function outcomeOf({ wasWritten, status, isHandshakeRefused }: Evidence): Outcome {
  return !wasWritten || status === 401 || isHandshakeRefused ? 'not-sent' : 'unknown';
}

export const UNWRITTEN = { outcome: outcomeOf({ wasWritten: false }) };
export const WRITTEN = { outcome: outcomeOf({ wasWritten: true }) };

export const MAY_HAVE_RUN = 'The call may have run: check before you repeat a write.';
