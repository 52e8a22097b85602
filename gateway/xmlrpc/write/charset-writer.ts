import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import { canonicalCharset, decodeStrictly } from '../charset.js';

export interface CharsetWriter {
  /** For the XML declaration and the Content-Type. */
  name: string;
  encode(text: string): Buffer;
  /** The first character that the charset lacks, which `encode` would turn into another. */
  findMissing(text: string): string | undefined;
}

const load = createRequire(import.meta.url);

/** Gives `undefined` for a charset that cannot be both written and read. */
export function createCharsetWriter(label: string): CharsetWriter | undefined {
  const charset = canonicalCharset(label);
  if (!charset || !/^[a-z][\w.-]*$/i.test(label)) return undefined;
  // Loaded on first use, as requests are UTF-8 unless a setting says otherwise.
  const iconv = load('iconv-lite') as typeof Iconv;
  // The usual name of some charsets is that of a larger one, such as windows-1254 for ISO-8859-9.
  const name = ['UTF-8', 'ISO-8859-1', 'US-ASCII'].includes(charset) ? charset : label;
  if (!iconv.encodingExists(name)) return undefined;

  const encode = (text: string): Buffer => iconv.encode(text, name);
  const survives = (text: string): boolean =>
    charset.startsWith('UTF-') || decodeStrictly(encode(text), charset) === text;
  return {
    name,
    encode,
    findMissing: (text) => (survives(text) ? undefined : [...new Set(text)].find((each) => !survives(each))),
  };
}
