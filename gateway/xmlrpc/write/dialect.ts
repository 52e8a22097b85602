import { type CharsetWriter, createCharsetWriter } from './charset-writer.js';
import { type CallDialect, DECLARATION, STANDARD } from './encode.js';
import { EncodeError } from '../errors.js';
import { escapeText, nameCharacter } from '../text.js';
import { createLocalTimeConverter } from './time-zone.js';

/**
 * An upstream's `dialect` setting, which says how calls to it must be written. A value that the dialect cannot express
 * is rejected.
 */
export interface DialectSettings {
  /** How dates are written: `auto`, `exact`, or the name of the time zone to convert them to. */
  dates?: string | undefined;
  extensions?: 'plain' | 'apache' | 'none' | undefined;
  charset?: string | undefined;
  rawCarriageReturn?: boolean | undefined;
}

/** A dialect for writing calls, together with the Content-Type and the encoding of the request body. */
export interface RequestDialect extends CallDialect {
  contentType: string;
  toBytes: (xml: string) => Buffer;
}

const APACHE_NAMESPACE = 'http://ws.apache.org/xmlrpc/namespaces/extensions';

const EXTENSION_TAGS: Record<'plain' | 'apache' | 'none', CallDialect['extensionTag']> = {
  plain: (type) => type,
  apache: (type) => `ex:${type}`,
  none(type) {
    const value = type === 'nil' ? 'a null (<nil/>)' : 'a 64-bit integer (<i8>)';
    throw new EncodeError(`it is ${value}, and dialect.extensions is none; send another value`);
  },
};

/** Builds the dialect that an upstream's `dialect` setting describes. */
export function createDialect(settings: DialectSettings): RequestDialect {
  const { dates = 'auto', extensions = 'plain', charset, rawCarriageReturn } = settings;
  const writer = charset === undefined ? undefined : createCharsetWriter(charset);
  const declaration = writer ? `<?xml version="1.0" encoding="${writer.name}"?>` : DECLARATION;
  const escape = rawCarriageReturn ? escapeAllButCarriageReturns : escapeText;
  return {
    ...STANDARD,
    opening: `${declaration}<methodCall${extensions === 'apache' ? ` xmlns:ex="${APACHE_NAMESPACE}"` : ''}>`,
    extensionTag: EXTENSION_TAGS[extensions],
    adaptDate: dateAdapterFor(dates),
    formatText: writer ? (text) => assertWritable(escape(text), writer) : escape,
    contentType: writer ? `text/xml; charset=${writer.name}` : 'text/xml',
    toBytes: (xml) => (writer ? writer.encode(xml) : Buffer.from(xml)),
  };
}

function dateAdapterFor(dates: string): CallDialect['adaptDate'] {
  if (dates === 'exact') return STANDARD.adaptDate;
  // JavaScript clients write milliseconds whether they mean to or not, and servers reject or misread them.
  if (dates === 'auto') return (text) => text.replace(/\.\d{3}Z$/, 'Z');
  return createLocalTimeConverter(dates);
}

function escapeAllButCarriageReturns(text: string): string {
  return escapeText(text).replaceAll('&#13;', '\r');
}

/**
 * Returns the text, or throws if the charset lacks one of its characters. Sending a character reference would not help,
 * because a server that needs this charset could not store the character.
 */
function assertWritable(text: string, writer: CharsetWriter): string {
  const missing = writer.findMissing(text);
  if (missing === undefined) return text;
  throw new EncodeError(`${writer.name} (dialect.charset) lacks the character ${nameCharacter(missing)}`);
}
