import { isNested, RpcBase64, RpcDateTime, RpcDouble, type RpcValue } from '../xmlrpc/values.js';
import type { ConnectionSettings } from './settings.js';

export const REDACTED = '[redacted]';

/** Makes a server's words fit to be shown or stored. It comes before any cut, which could halve a secret. */
export type Redact = (text: string) => string;

// A shorter one would match ordinary words.
const MIN_SECRET_LENGTH = 6;
// A caller can send any number of secrets. Beyond this many characters to search, no word is shown.
const MAX_SEARCH = 2 ** 28;

/** Some servers quote the request. `hidden` adds the secrets of one call and its session to the upstream's. */
export function createRedact(settings: ConnectionSettings, hidden: () => RpcValue[]): Redact {
  let secrets: string[] | undefined;
  return (text) => {
    secrets ??= [...new Set([...(settings.secrets ?? []), ...textsIn(hidden())])]
      .filter(({ length }) => length >= MIN_SECRET_LENGTH)
      .sort((a, b) => b.length - a.length);
    if (secrets.length > 100 && secrets.length * (text.length + 1000) > MAX_SEARCH) return REDACTED;
    return secrets.flatMap((secret) => spellingsOf(secret.slice(0, text.length + 1))).reduce(without, text);
  };
}

export function textsIn(value: RpcValue): string[] {
  if (isNested(value)) return [...value.values()].flatMap(textsIn);
  // A server may quote bytes as the text that they spell.
  if (value instanceof RpcBase64)
    return [value.text, Buffer.from(value.text.slice(0, 4096), 'base64').toString()];
  if (value instanceof RpcDateTime) return [value.text, value.text.replace(/^(\d{4})-(\d\d)-/, '$1$2')];
  return [String(value instanceof RpcDouble ? value.value : value)];
}

/** As it is, and as XML, JSON, a quoted string in a traceback, and a URL have it. */
function spellingsOf(secret: string): string[] {
  if (/^[\w.-]*$/.test(secret)) return [secret];
  const least = secret.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const usual = least.replaceAll('>', '&gt;');
  const quoted = usual.replaceAll('"', '&quot;');
  const json = JSON.stringify(secret).slice(1, -1);
  const ascii = json.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const inSingleQuotes = json.replaceAll('\\"', '"').replaceAll("'", "\\'");
  const inXml = [quoted.replaceAll("'", '&apos;'), quoted, usual, least];
  return [
    ...new Set([...inXml, ascii, json, inSingleQuotes, encodeURIComponent(secret.toWellFormed()), secret]),
  ];
}

/** Also hides the beginning of a secret, where a quotation breaks off with an ellipsis. */
function without(text: string, secret: string): string {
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
