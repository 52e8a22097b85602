import { isObject } from '../../support/json.js';
import { oneLine } from '../names.js';
import type { Entry } from '../record.js';

/** The fewest characters that can identify a fault or a value. A shorter text is too likely to occur by chance. */
export const MIN_DISTINCTIVE_LENGTH = 3;

/** Returns the upstream's own text of the fault that the entry's last call got, if it got one. */
export function faultText({ problem }: Pick<Entry, 'problem'>): string | undefined {
  const text = isObject(problem?.fault) ? problem.fault.string : undefined;
  return typeof text === 'string' ? text : undefined;
}

/**
 * Returns the part of an entry's fault text that would be the same for any entry: the longest run that contains no
 * digit and none of this entry's values. Returns an empty string if there was no fault.
 */
export function faultWording(entry: Pick<Entry, 'fields' | 'problem'>): string {
  const values = Object.values(entry.fields).filter(
    (value) => typeof value === 'string' && value.length >= MIN_DISTINCTIVE_LENGTH,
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
