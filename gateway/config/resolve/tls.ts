import { createPrivateKey, X509Certificate } from 'node:crypto';
import { createSecureContext } from '../../upstream/wire/secure-context.js';
import type { TlsSettings } from '../../upstream/settings.js';
import { readText } from '../sources/files.js';
import type { Location } from '../sources/location.js';
import type { UpstreamSection } from '../schema/upstream.js';

/** Reads and validates the certificate and key files that an upstream's `tls` setting names. */
export function resolveTls(tls: UpstreamSection['tls'], url: URL, location: Location): TlsSettings {
  function read(
    key: 'caFile' | 'certFile' | 'keyFile',
    check: (pem: string, file: string) => void,
  ): string | undefined {
    const written = tls[key];
    if (!written) return undefined;
    return location.at(key).attempt(() => {
      const file = location.at(key).resolvePath(written);
      const pem = readText(file, location.loading.stamps);
      check(pem, file);
      return pem;
    });
  }

  const ca = read('caFile', checkCertificate);
  const cert = read('certFile', checkCertificate);
  const key =
    cert && read(tls.keyFile ? 'keyFile' : 'certFile', (pem, file) => checkKey({ ...tls, cert }, pem, file));

  const needsTls = (['fingerprint', 'caFile', 'certFile'] as const).find((each) => tls[each]);
  if (needsTls && url.protocol !== 'https:') {
    const cause = `${needsTls === 'certFile' ? 'shown' : 'checked'}, as the url is plain ${url.protocol.slice(0, -1)}`;
    location.at(needsTls).reportError(`Cannot be ${cause}. Use https, or drop this setting.`);
  }
  return { ...tls, ca, cert, key };
}

/** Throws unless the text is a certificate. Node would accept any text as a CA, and then trust nothing. */
function checkCertificate(pem: string, file: string): void {
  orExplain(() => new X509Certificate(pem), `${file} holds no PEM certificate.`);
}

function checkKey(tls: TlsSettings & { cert: string }, pem: string, file: string): void {
  if (/ENCRYPTED PRIVATE KEY-|^Proc-Type: .*ENCRYPTED/m.test(pem))
    throw new Error(`The key in ${file} needs a passphrase. Remove that with \`openssl pkey\`.`);
  const key = orExplain(
    () => createPrivateKey(pem),
    `${file} holds no PEM private key. Name one in tls.keyFile.`,
  );
  if (!new X509Certificate(tls.cert).checkPrivateKey(key))
    throw new Error(`The key in ${file} does not belong to the first certificate in tls.certFile.`);
  orExplain(
    () => createSecureContext({ ...tls, key: pem }),
    'OpenSSL refuses this certificate. If its key is short or its signature SHA-1, renew it or set tls.legacy.',
  );
}

function orExplain<T>(step: () => T, message: string): T {
  try {
    return step();
  } catch (cause) {
    throw new Error(message, { cause });
  }
}
