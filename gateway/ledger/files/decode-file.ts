import { decodeStrictly, decodeWithBom, sniffCharset } from '../../xmlrpc/charset.js';
import { fileProblem } from './rows.js';

/**
 * Decodes a file as UTF-8, UTF-16 or its declared charset. If it declares none and is not UTF-8, it is read as
 * windows-1252, and `guess` holds a warning that says so. Throws a Problem if it cannot be decoded reliably.
 */
export function decodeFile(bytes: Buffer, charset: string | undefined): { text: string; guess?: string } {
  const exact = decodeWithBom(bytes, charset);
  const text = exact ?? (charset || sniffCharset(bytes) ? undefined : decodeStrictly(bytes, 'windows-1252'));
  if (text === undefined || text.includes('\0')) {
    throw fileProblem(
      'The file is not text in UTF-8, UTF-16 or windows-1252, or is cut off. Save it as CSV UTF-8.',
    );
  }
  // Old Windows programs end a file with Ctrl-Z.
  const whole = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  if (exact !== undefined) return { text: whole };

  // These show that windows-1252 is the wrong guess: a byte that it does not define, a letter encoded as UTF-8, or a
  // word in the code page of another script.
  const doubtful = lineOf(whole, /[\x80-\x9f]|Ã[^\0-\x7fÀ-ÿ]|[^\0-\x7f\xa0]{4}/);
  if (doubtful)
    throw fileProblem(
      `Row ${doubtful}: The file is neither all UTF-8 nor all windows-1252. Save it as CSV UTF-8.`,
    );
  const sample = /[^\s,;"]{0,20}[^\0-\x7f][^\s,;"]{0,20}/.exec(whole)![0];
  const warning = `The file is not UTF-8, so it was read as windows-1252. If "${sample}" in row ${lineOf(whole, /[^\0-\x7f]/)} is wrong, save it as CSV UTF-8.`;
  return { text: whole, guess: warning };
}

/** Returns the number of the first line that matches, counted from 1, or 0 if none does. */
function lineOf(text: string, pattern: RegExp): number {
  const found = text.search(pattern);
  let line = found === -1 ? 0 : 1;
  for (let at = 0; at < found; at++)
    if (text[at] === '\n' || (text[at] === '\r' && text[at + 1] !== '\n')) line++;
  return line;
}
