import type { FormColumn, EntryJson, LedgerForm, ColumnValues } from '../api/types.js';
import { hasSeveralUpstreams } from './upstreams.js';
import { captionOf } from './words.js';

/** Whether a value is undefined, null or the empty string. */
export const isUnset = (value: unknown): boolean => value === undefined || value === null || value === '';

/** Formats a value for display. A boolean becomes "yes" or "no", and an unset value the empty string. */
export function formatValue(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (isUnset(value)) return '';
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** Formats a value as the text of a form input. `textToValue` converts it back. */
export function valueToText({ type }: FormColumn, value: unknown): string {
  if (isUnset(value)) return '';
  return typeof value === 'string' && type !== 'json' ? value : JSON.stringify(value);
}

/**
 * Converts the text of a form input to the value to send. Empty text becomes null. Numbers stay text, because the
 * gateway converts them without loss and explains what is wrong with an invalid one.
 */
export function textToValue({ type }: FormColumn, text: string): unknown {
  if (text === '') return null;
  if (type !== 'json' && type !== 'boolean') return text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Formats an entry's key for display: as host:port if it is a destination, and otherwise joined with slashes. */
export function formatKey({ key, playlist }: LedgerForm, values: ColumnValues): string {
  const isAddress = key.length === 2 && key[0] === playlist?.host && key[1] === playlist?.port;
  const parts = key.map((name) => formatValue(values[name]));
  if (parts.every((part) => part === '')) return '';
  if (!isAddress) return parts.join(' / ');
  return parts[0]!.includes(':') ? `[${parts[0]}]:${parts[1]}` : parts.join(':');
}

/** Formats an entry's key, followed by its upstream if the page has several. */
export const formatKeyAndUpstream = (form: LedgerForm, entry: ColumnValues): string =>
  formatKey(form, entry) + (hasSeveralUpstreams(form) ? ` on ${formatValue(entry.upstream)}` : '');

/** Returns what to call an entry: its name, or else its key. */
export const titleOf = (form: LedgerForm, entry: ColumnValues): string =>
  formatValue(entry.name) || formatKey(form, entry);

/** Returns a string that identifies an entry within the page, made of its upstream and its key. */
export const idOf = ({ key }: LedgerForm, entry: ColumnValues): string =>
  JSON.stringify([entry.upstream, ...key.map((name) => entry[name])]);

/** Lists the values that are set and differ from their column's default, such as "Card: 0 · Use RTP". */
export function summarize(columns: FormColumn[], values: ColumnValues): string {
  const given = columns.filter(
    ({ name, default: defaultValue }) =>
      !isUnset(values[name]) && formatValue(values[name]) !== formatValue(defaultValue),
  );
  return given
    .map(({ name }) => captionOf(name) + (values[name] === true ? '' : `: ${formatValue(values[name])}`))
    .join(' · ');
}

/**
 * Returns the shortest row that asks for an entry's desired values. It includes `state`, which tells the gateway that
 * the row comes from a listing, so that computed defaults stay computed.
 */
export function toRow({ columns }: LedgerForm, entry: EntryJson): ColumnValues {
  const values = { ...entry, ...entry.wanted };
  const given = columns.filter(
    ({ name, isLabel, default: defaultValue }) =>
      isLabel || (values[name] !== null && values[name] !== defaultValue),
  );
  return Object.fromEntries(
    ['upstream', 'state', ...given.map(({ name }) => name)].map((name) => [name, values[name]]),
  );
}

/** Whether the ledger declares a label with this name. */
export const hasLabel = ({ columns }: LedgerForm, labelName: string): boolean =>
  columns.some(({ name, isLabel }) => isLabel && name === labelName);
