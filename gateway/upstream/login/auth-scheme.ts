import type { ConnectionSettings } from '../settings.js';
import type { HttpReply } from '../wire/exchange.js';
import type { ReplyHeaders } from '../wire/reply/head.js';

/** A way to log in to an upstream over HTTP. `auth-schemes.ts` lists those that `authScheme` can name. */
export interface AuthScheme {
  /** Its name in messages, such as "Basic". */
  title: string;
  /** A configuration that chooses this scheme is refused unless it has a `user`. */
  requiresUser?: boolean;
  /**
   * Returns the Authorization header, if it is the same for every call. It is redacted wherever a server quotes it.
   */
  fixedAuthorization?(settings: ConnectionSettings): string | undefined;
  /**
   * For a scheme that signs each call, or answers a challenge. It is called again whenever the connection settings
   * change, so the authenticator may keep state, such as a nonce.
   */
  createAuthenticator?(settings: ConnectionSettings): Authenticator;
  /** If a 401 offers this scheme only in a variant that is not supported, returns a sentence that says so. */
  describeUnsupportedChallenge?(headers: ReplyHeaders): string | undefined;
}

/**
 * Sends one call through `post`, which takes the Authorization header, and returns the final reply. It may post again
 * only after a 401, because any other reply can mean that the call has run.
 */
export type Authenticator = (
  body: Buffer,
  post: (authorization?: string) => Promise<HttpReply>,
) => Promise<HttpReply>;
