import type { LedgerRef } from './bind-rows.js';
import { type Change, keyFields } from './fields.js';
import type { EntryValues } from './record.js';

// Formats entries, lists and times for messages.

const MAX_NAMED = 5;

/** Formats a value on one line: a string with its whitespace collapsed, and anything else as JSON. */
export function oneLine(value: unknown): string {
  return typeof value === 'string' ? value.replace(/\s+/g, ' ') : (JSON.stringify(value) ?? '');
}

/** Formats the values of an entry's key, separated by spaces, as the `forget` command takes them. */
export function formatEntryKey({
  spec,
  fields,
}: Pick<LedgerRef, 'spec'> & Pick<EntryValues, 'fields'>): string {
  return Object.values(keyFields(spec, fields)).map(oneLine).join(' ');
}

function shortLabel({ labels }: EntryValues): string {
  const { name = Object.values(labels)[0] } = labels;
  return oneLine(name).slice(0, 60).toWellFormed();
}

/** Formats an entry for a line of a command's output, such as "239.1.1.1 1234 News". */
export function formatEntry(entry: LedgerRef & EntryValues): string {
  return [formatEntryKey(entry), shortLabel(entry)].filter(Boolean).join(' ');
}

/** Formats an entry for use inside a sentence, such as "News (239.1.1.1 1234)". */
export function formatEntryInSentence(entry: LedgerRef & EntryValues): string {
  const label = shortLabel(entry);
  return label ? `${label} (${formatEntryKey(entry)})` : formatEntryKey(entry);
}

/** Joins the names of the first five items and counts the rest, such as "a, b, c, d, e and 7 more". */
export function formatNameList<T>(items: readonly T[], name: (item: T) => string): string {
  const names = items.slice(0, MAX_NAMED).map(name);
  const last = items.length > MAX_NAMED ? `${items.length - MAX_NAMED} more` : names.pop()!;
  return names.length > 0 ? `${names.join(', ')} and ${last}` : last;
}

/** Formats changes on one line, such as `card 0 → 1, name none → "News"`. */
export function formatChanges(changes: Change[]): string {
  const show = (value: unknown): string => (value === null ? 'none' : JSON.stringify(value));
  return changes.map(({ field, from, to }) => `${field} ${show(from)} → ${show(to)}`).join(', ');
}

/** Formats a count with the singular or the plural noun, such as "2 entries". */
export const formatCount = (count: number, one: string, many: string): string =>
  `${count} ${count === 1 ? one : many}`;

const dayOf = (ms: number): string => new Date(ms).toISOString().slice(0, 10);
const minuteOf = (ms: number): string => new Date(ms).toISOString().slice(11, 16);

/** Formats a time in milliseconds since 1970, such as "03:10 UTC on 2026-03-04". */
export function formatUtcTime(ms: number): string {
  return `${minuteOf(ms)} UTC on ${dayOf(ms)}`;
}

/** Formats a period, such as "from 03:10 to 03:14 UTC on 2026-03-04". */
export function formatTimeSpan(from: number, to: number): string {
  const start = dayOf(from) === dayOf(to) ? minuteOf(from) : formatUtcTime(from);
  return formatUtcTime(from) === formatUtcTime(to)
    ? `at ${formatUtcTime(to)}`
    : `from ${start} to ${formatUtcTime(to)}`;
}
