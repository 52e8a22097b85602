import { Problem } from '../../../problems/problem.js';
import { outcomeOf, UNWRITTEN } from '../outcome.js';
import { type ConnectionSettings, nameSetting } from '../../settings.js';

// A server sends these only about the client's certificate, and only in a handshake.
const CERTIFICATE_ALERT = /_ALERT_(?:\w*CERTIFICATE\w*|UNKNOWN_CA)$/;

export function clientCertificateCure(settings: ConnectionSettings): string {
  const files = `${nameSetting(settings, 'tls.certFile')} and ${nameSetting(settings, 'tls.keyFile')}`;
  return settings.tls.cert
    ? `It does not accept the gateway's client certificate. Put one that it trusts, and that is still valid, in ${files}.`
    : `It wants a client certificate: set ${files}.`;
}

/** If the server has refused the gateway's certificate. TLS 1.3 lets it do so after the call was written. */
export function findCertificateProblem(
  settings: ConnectionSettings,
  code: string,
  wasWritten: boolean,
): Problem | undefined {
  if (!CERTIFICATE_ALERT.test(code)) return undefined;
  return certificateProblem(settings, code).withOutcome(outcomeOf({ wasWritten, isHandshakeRefused: true }));
}

function certificateProblem(settings: ConnectionSettings, code: string): Problem {
  const detail = `The TLS handshake with upstream "${settings.name}" failed (${code}). ${clientCertificateCure(settings)}`;
  return new Problem('upstream-tls', detail, UNWRITTEN);
}

/** `hasAgreed` says that a version and a cipher were found, so that old TLS cannot be the cause. */
export function handshakeProblem(
  settings: ConnectionSettings,
  error: Error,
  code: string,
  hasAgreed: boolean,
): Problem {
  const { name, tls } = settings;
  // Before TLS 1.3, a missing certificate has no alert of its own.
  if (CERTIFICATE_ALERT.test(code) || (hasAgreed && code.endsWith('_ALERT_HANDSHAKE_FAILURE')))
    return certificateProblem(settings, code);
  const cures: string[] = [];
  if (hasAgreed)
    cures.push(`If it checks client certificates, see to ${nameSetting(settings, 'tls.certFile')}.`);
  else if (!tls.legacy)
    cures.push(`If it speaks only old TLS, set ${nameSetting(settings, 'tls.legacy', 'true')}.`);
  // A server that is restarting hangs up in the same way as one that dislikes the offer.
  if (code === 'ECONNRESET' || code === 'EPIPE') {
    const detail = [`Upstream "${name}" hung up during the TLS handshake.`, ...cures];
    return new Problem('upstream-unreachable', detail.join(' '), UNWRITTEN);
  }
  if (/wrong version number|packet length too long/.test(error.message)) {
    cures.unshift('If it speaks plain HTTP, begin its url with http://.');
  }
  const detail = [`The TLS handshake with upstream "${name}" failed (${code}).`, ...cures];
  return new Problem('upstream-tls', detail.join(' '), UNWRITTEN);
}

export function untrustedProblem(settings: ConnectionSettings, reason: string, fingerprint: string): Problem {
  return new Problem(
    'upstream-tls',
    `The certificate of upstream "${settings.name}" is not trusted (${reason}). If this is the right server, set ` +
      `${nameSetting(settings, 'tls.fingerprint')} to ${fingerprint}, or name its issuer in ${nameSetting(settings, 'tls.caFile')}.`,
    UNWRITTEN,
  );
}

export function pinProblem(settings: ConnectionSettings, fingerprint: string): Problem {
  return new Problem(
    'upstream-tls',
    `Upstream "${settings.name}" showed a certificate with the fingerprint ${fingerprint}, which is not the pinned one. ` +
      `If it was replaced on purpose, update ${nameSetting(settings, 'tls.fingerprint')}.`,
    UNWRITTEN,
  );
}
