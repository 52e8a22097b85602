import { Problem } from '../../../problems/problem.js';
import { outcomeOf, UNWRITTEN } from '../outcome.js';
import { type ConnectionSettings, nameSetting } from '../../settings.js';

// A server sends these alerts only about the client's certificate, and only during a handshake.
const CERTIFICATE_ALERT = /_ALERT_(?:\w*CERTIFICATE\w*|UNKNOWN_CA)$/;

/** Returns the advice for a server that requires a client certificate, or that rejects the configured one. */
export function clientCertificateFix(settings: ConnectionSettings): string {
  const files = `${nameSetting(settings, 'tls.certFile')} and ${nameSetting(settings, 'tls.keyFile')}`;
  return settings.tls.cert
    ? `It does not accept the gateway's client certificate. Put one that it trusts, and that is still valid, in ${files}.`
    : `It wants a client certificate: set ${files}.`;
}

/**
 * Returns a problem if the error `code` means that the server rejected the gateway's client certificate. In TLS 1.3
 * that can happen after the call was written, but the call has still not run.
 */
export function findCertificateProblem(
  settings: ConnectionSettings,
  code: string,
  wasWritten: boolean,
): Problem | undefined {
  if (!CERTIFICATE_ALERT.test(code)) return undefined;
  return certificateProblem(settings, code).withOutcome(outcomeOf({ wasWritten, isHandshakeRefused: true }));
}

function certificateProblem(settings: ConnectionSettings, code: string): Problem {
  const detail = `The TLS handshake with upstream "${settings.name}" failed (${code}). ${clientCertificateFix(settings)}`;
  return new Problem('upstream-tls', detail, UNWRITTEN);
}

/**
 * Creates the problem for a failed TLS handshake, with the likely fixes. `hasAgreedCipher` says that a version and a
 * cipher were negotiated, which rules out an old TLS version as the cause.
 */
export function handshakeProblem(
  settings: ConnectionSettings,
  error: Error,
  code: string,
  hasAgreedCipher: boolean,
): Problem {
  const { name, tls } = settings;
  // Before TLS 1.3, a missing certificate has no alert of its own.
  if (CERTIFICATE_ALERT.test(code) || (hasAgreedCipher && code.endsWith('_ALERT_HANDSHAKE_FAILURE')))
    return certificateProblem(settings, code);
  const fixes: string[] = [];
  if (hasAgreedCipher)
    fixes.push(`If it checks client certificates, check ${nameSetting(settings, 'tls.certFile')}.`);
  else if (!tls.legacy)
    fixes.push(`If it speaks only old TLS, set ${nameSetting(settings, 'tls.legacy', 'true')}.`);
  // A server that is restarting disconnects in the same way as one that rejects the offered versions or ciphers.
  if (code === 'ECONNRESET' || code === 'EPIPE') {
    const detail = [`Upstream "${name}" hung up during the TLS handshake.`, ...fixes];
    return new Problem('upstream-unreachable', detail.join(' '), UNWRITTEN);
  }
  if (/wrong version number|packet length too long/.test(error.message)) {
    fixes.unshift('If it speaks plain HTTP, begin its url with http://.');
  }
  const detail = [`The TLS handshake with upstream "${name}" failed (${code}).`, ...fixes];
  return new Problem('upstream-tls', detail.join(' '), UNWRITTEN);
}

/** Creates the problem for a server certificate that fails verification. */
export function untrustedProblem(settings: ConnectionSettings, reason: string, fingerprint: string): Problem {
  return new Problem(
    'upstream-tls',
    `The certificate of upstream "${settings.name}" is not trusted (${reason}). If this is the right server, set ` +
      `${nameSetting(settings, 'tls.fingerprint')} to ${fingerprint}, or name its issuer in ${nameSetting(settings, 'tls.caFile')}.`,
    UNWRITTEN,
  );
}

/** Creates the problem for a server certificate that does not match `tls.fingerprint`. */
export function pinProblem(settings: ConnectionSettings, fingerprint: string): Problem {
  return new Problem(
    'upstream-tls',
    `Upstream "${settings.name}" showed a certificate with the fingerprint ${fingerprint}, which is not the pinned one. ` +
      `If it was replaced on purpose, update ${nameSetting(settings, 'tls.fingerprint')}.`,
    UNWRITTEN,
  );
}
