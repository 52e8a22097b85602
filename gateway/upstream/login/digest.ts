import { createHash, randomBytes } from 'node:crypto';
import { requestTargetOf } from '../../support/hosts.js';
import { type Challenge, readChallenges } from './challenges.js';
import type { ReplyHeaders } from '../wire/reply/head.js';
import type { ConnectionSettings } from '../settings.js';
import type { Authenticator, AuthScheme } from './auth-scheme.js';

/** HTTP Digest authentication (RFC 7616). */
export const DIGEST: AuthScheme = {
  title: 'Digest',
  requiresUser: true,
  createAuthenticator,
  describeUnsupportedChallenge: (headers) =>
    findDigestChallenge(headers)
      ? undefined
      : 'It wants a kind of Digest that the gateway lacks. Have it offer MD5, SHA-256 or SHA-512-256.',
};

/** Maps the algorithms of RFC 7616 to Node's names for them. */
const HASHES = new Map([
  ['MD5', 'md5'],
  ['SHA-256', 'sha256'],
  ['SHA-512-256', 'sha512-256'],
]);

/** Returns the Authorization header for a request body. Each use increments the nonce count. */
type Signer = (body: Buffer) => string;

// Concurrent calls can invalidate each other's nonce more than once.
const MAX_STALE_NONCES = 3;

/** Answers a Digest challenge. A call is sent again only after a 401, which says that it did not run. */
function createAuthenticator(settings: ConnectionSettings): Authenticator {
  // A challenge is reused only after it has worked. Otherwise a wrong password would be tried twice for each call.
  let acceptedSigner: Signer | undefined;
  // A header cannot carry a user name with a control character, so the server's 401 is reported as a refused login.
  const canAnswer = !/[^\t -~\x80-\u{10ffff}]/u.test(settings.user ?? '');

  return async (body, post) => {
    let reply = await post(acceptedSigner?.(body));
    for (let answers = 0; reply.status === 401 && answers <= MAX_STALE_NONCES; answers++) {
      acceptedSigner = undefined;
      const challenge = canAnswer && findDigestChallenge(reply.headers);
      // "stale" says that the password was right, and only the nonce too old.
      if (!challenge || (answers > 0 && challenge.params.get('stale')?.toLowerCase() !== 'true')) break;
      const sign = createSigner(challenge, settings);
      reply = await post(sign(body));
      if (reply.status < 400) acceptedSigner = sign;
    }
    return reply;
  };
}

/** Returns the first Digest challenge that is supported. Servers list theirs in order of preference. */
function findDigestChallenge(headers: ReplyHeaders): Challenge | undefined {
  return readChallenges(headers).find(
    ({ scheme, params }) =>
      scheme === 'digest' &&
      params.has('nonce') &&
      hashNameOf(params) &&
      (!params.has('qop') || qopOf(params)) &&
      !/[^ -~\x80-\xff]/.test([...params.values()].join('')),
  );
}

function hashNameOf(params: Challenge['params']): string | undefined {
  return HASHES.get((params.get('algorithm') ?? 'MD5').toUpperCase().replace(/-SESS$/, ''));
}

function qopOf(params: Challenge['params']): string | undefined {
  const offered = (params.get('qop') ?? '').toLowerCase().split(/[\s,]+/);
  return ['auth', 'auth-int'].find((qop) => offered.includes(qop));
}

function createSigner({ params }: Challenge, settings: ConnectionSettings): Signer {
  // Header strings have one character for each byte, and the credentials must be sent as UTF-8 bytes.
  const [user, password] = [settings.user, settings.password].map((text = '') =>
    Buffer.from(text).toString('latin1'),
  ) as [string, string];
  const hashOf = (bytes: Buffer): string => createHash(hashNameOf(params)!).update(bytes).digest('hex');
  const hash = (...parts: string[]): string => hashOf(Buffer.from(parts.join(':'), 'latin1'));
  const uri = requestTargetOf(new URL(settings.url));
  const realm = params.get('realm') ?? '';
  const nonce = params.get('nonce')!;
  const algorithm = params.get('algorithm');
  const qop = qopOf(params);
  const cnonce = randomBytes(16).toString('hex');
  const login = hash(user, realm, password);
  const secret = /-sess$/i.test(algorithm ?? '') ? hash(login, nonce, cnonce) : login;
  let uses = 0;

  return (body) => {
    uses++;
    const nc = uses.toString(16).padStart(8, '0');
    const request = qop === 'auth-int' ? hash('POST', uri, hashOf(body)) : hash('POST', uri);
    const response = qop ? hash(secret, nonce, nc, cnonce, qop, request) : hash(secret, nonce, request);
    const quoted = { username: user, realm, nonce, uri, response, opaque: params.get('opaque') };
    const fields = Object.entries(quoted).flatMap(([name, value]) =>
      value === undefined ? [] : `${name}="${value.replace(/["\\]/g, '\\$&')}"`,
    );
    if (algorithm) fields.push(`algorithm=${algorithm}`);
    if (qop) fields.push(`qop=${qop}`, `nc=${nc}`, `cnonce="${cnonce}"`);
    return `Digest ${fields.join(', ')}`;
  };
}
