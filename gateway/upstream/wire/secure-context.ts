import { constants } from 'node:crypto';
import tls from 'node:tls';
import type { TlsSettings } from '../settings.js';

const LEGACY: tls.SecureContextOptions = {
  minVersion: 'TLSv1',
  // OpenSSL 3 refuses SHA-1 handshakes and short keys at any higher level.
  ciphers: 'DEFAULT:@SECLEVEL=0',
  secureOptions: constants.SSL_OP_LEGACY_SERVER_CONNECT,
};

/** Creates the TLS context for an upstream. With `legacy`, it also accepts TLS 1.0, weak ciphers and short keys. */
export function createSecureContext({ ca, cert, key, legacy }: TlsSettings): tls.SecureContext {
  return tls.createSecureContext({ ca, cert, key, ...(legacy && LEGACY) });
}
