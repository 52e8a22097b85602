import { isNested, RpcBase64, RpcDateTime, RpcDouble, type RpcValue } from '../xmlrpc/values.js';
import type { ConnectionSettings } from './settings.js';

/** The text that is shown in place of a secret. */
export const REDACTED = '[redacted]';

/**
 * Replaces the secrets in a text from an upstream, so that it can be shown or stored. Redact before truncating, because
 * a secret that has been cut in two is no longer recognised.
 */
export type Redact = (text: string) => string;

// Shorter secrets are not redacted, because they would match ordinary words.
const MIN_SECRET_LENGTH = 6;
// A caller can send any number of secrets. If the search would cover more characters than this, the whole text is
// redacted instead.
const MAX_SEARCH = 2 ** 28;

/**
 * Creates the redaction for one call, which is needed because some servers quote the request in their errors. It covers
 * the upstream's secrets and the values from `hidden`, which are those of the call and its session.
 */
export function createRedact(settings: ConnectionSettings, hidden: () => RpcValue[]): Redact {
  let secrets: string[] | undefined;
  return (text) => {
    secrets ??= [...new Set([...(settings.secrets ?? []), ...textsIn(hidden())])]
      .filter(({ length }) => length >= MIN_SECRET_LENGTH)
      .sort((a, b) => b.length - a.length);
    if (secrets.length > 100 && secrets.length * (text.length + 1000) > MAX_SEARCH) return REDACTED;
    return secrets
      .flatMap((secret) => spellingsOf(secret.slice(0, text.length + 1)))
      .reduce(redactSecret, text);
  };
}

/** Returns every scalar in a value as the texts in which a server might quote it. */
export function textsIn(value: RpcValue): string[] {
  if (isNested(value)) return [...value.values()].flatMap(textsIn);
  // A server may quote bytes as the text that they spell.
  if (value instanceof RpcBase64)
    return [value.text, Buffer.from(value.text.slice(0, 4096), 'base64').toString()];
  if (value instanceof RpcDateTime) return [value.text, value.text.replace(/^(\d{4})-(\d\d)-/, '$1$2')];
  return [String(value instanceof RpcDouble ? value.value : value)];
}

/** Returns the secret itself, and its escaped forms in XML, in JSON, in a traceback's quoted string and in a URL. */
function spellingsOf(secret: string): string[] {
  if (/^[\w.-]*$/.test(secret)) return [secret];
  const least = secret.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const usual = least.replaceAll('>', '&gt;');
  const quoted = usual.replaceAll('"', '&quot;');
  const json = JSON.stringify(secret).slice(1, -1);
  const ascii = json.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const inSingleQuotes = json.replaceAll('\\"', '"').replaceAll("'", "\\'");
  const inXml = [quoted.replaceAll("'", '&apos;'), quoted, usual, least];
  // PHP also escapes each slash.
  const inJson = [ascii, json].flatMap((text) => [text.replaceAll('/', '\\/'), text]);
  return [
    ...new Set([...inXml, ...inJson, inSingleQuotes, encodeURIComponent(secret.toWellFormed()), secret]),
  ];
}

/** Replaces a secret in a text. It also replaces the start of the secret where a quotation ends in an ellipsis. */
function redactSecret(text: string, secret: string): string {
  const opening = secret.slice(0, MIN_SECRET_LENGTH);
  if (opening.length < MIN_SECRET_LENGTH || !text.includes(opening)) return text;
  const pieces = text.replaceAll(secret, REDACTED).split(/(…|\.\.\.)/);
  return pieces
    .map((piece, index) => {
      const start = index < pieces.length - 1 ? piece.indexOf(opening, piece.length - secret.length) : -1;
      const cut = [start, piece.lastIndexOf(opening)].find(
        (at) => start >= 0 && secret.startsWith(piece.slice(at)),
      );
      return cut === undefined ? piece : piece.slice(0, cut) + REDACTED;
    })
    .join('');
}
