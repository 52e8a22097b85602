import { isObject } from '../../support/json.js';
import { oneLine } from '../names.js';
import type { Entry } from '../record.js';

/** Anything shorter is too common to identify a fault or a value. */
export const MIN_WORDS_LENGTH = 3;

/** The upstream's own text of the fault that the entry's last call got, if it got one. */
export function faultText({ problem }: Pick<Entry, 'problem'>): string | undefined {
  const text = isObject(problem?.fault) ? problem.fault.string : undefined;
  return typeof text === 'string' ? text : undefined;
}

/** What a fault says of any entry: the longest part of its text that has no number and none of this entry's values. */
export function faultWording(entry: Pick<Entry, 'fields' | 'problem'>): string {
  const values = Object.values(entry.fields).filter(
    (value) => typeof value === 'string' && value.length >= MIN_WORDS_LENGTH,
  );
  const text = values.reduce<string>(
    (rest, value) => rest.replaceAll(oneLine(value), '\n'),
    faultText(entry) ?? '',
  );
  const parts = text
    .split(/\[redacted\]|[\d\n…]/)
    .map((part) => part.replace(/^\P{L}+|(?<=\p{L})\P{L}+$/gu, ''));
  return parts.sort((a, b) => b.length - a.length)[0]!;
}
