import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import { canonicalCharset, decodeStrictly } from '../charset.js';

/** Encodes requests in the charset that an upstream's `dialect.charset` names. */
export interface CharsetWriter {
  /** The name of the charset, for the XML declaration and the Content-Type. */
  name: string;
  encode(text: string): Buffer;
  /** Returns the first character that the charset lacks, which `encode` would silently replace. */
  findMissing(text: string): string | undefined;
}

const load = createRequire(import.meta.url);

/** Creates the writer for a charset. Returns undefined unless the charset can be both encoded and decoded. */
export function createCharsetWriter(label: string): CharsetWriter | undefined {
  const charset = canonicalCharset(label);
  if (!charset || !/^[a-z][\w.-]*$/i.test(label)) return undefined;
  // iconv-lite is loaded on first use, because requests are UTF-8 unless a setting says otherwise.
  const iconv = load('iconv-lite') as typeof Iconv;
  // The label is used as given, because some canonical names denote a larger charset, such as windows-1254 for
  // ISO-8859-9.
  const name = ['UTF-8', 'ISO-8859-1', 'US-ASCII'].includes(charset) ? charset : label;
  if (!iconv.encodingExists(name)) return undefined;

  const encode = (text: string): Buffer => iconv.encode(text, name);
  const roundTrips = (text: string): boolean =>
    charset.startsWith('UTF-') || decodeStrictly(encode(text), charset) === text;
  return {
    name,
    encode,
    findMissing: (text) =>
      roundTrips(text) ? undefined : [...new Set(text)].find((each) => !roundTrips(each)),
  };
}
