import type { Column, Entry, Form, Values } from '../api/types.js';
import { hasSeveralUpstreams } from './upstreams.js';
import { captionOf } from './words.js';

export const isUnset = (value: unknown): boolean => value === undefined || value === null || value === '';

/** As it is read. */
export function showValue(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (isUnset(value)) return '';
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** As it is typed into a field. */
export function valueToText({ type }: Column, value: unknown): string {
  if (isUnset(value)) return '';
  return typeof value === 'string' && type !== 'json' ? value : JSON.stringify(value);
}

/** Numbers stay text: the gateway converts them without loss, and says what is wrong with one. */
export function textToValue({ type }: Column, text: string): unknown {
  if (text === '') return null;
  if (type !== 'json' && type !== 'boolean') return text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

export function showKey({ key, playlist }: Form, values: Values): string {
  const isAddress = key.length === 2 && key[0] === playlist?.host && key[1] === playlist?.port;
  const parts = key.map((name) => showValue(values[name]));
  if (parts.every((part) => part === '')) return '';
  if (!isAddress) return parts.join(' / ');
  return parts[0]!.includes(':') ? `[${parts[0]}]:${parts[1]}` : parts.join(':');
}

/** An entry's key, and its upstream where the page has several. */
export const showPlace = (form: Form, entry: Values): string =>
  showKey(form, entry) + (hasSeveralUpstreams(form) ? ` on ${showValue(entry.upstream)}` : '');

/** What to call an entry: its name, or else its key. */
export const titleOf = (form: Form, entry: Values): string => showValue(entry.name) || showKey(form, entry);

export const idOf = ({ key }: Form, entry: Values): string =>
  JSON.stringify([entry.upstream, ...key.map((name) => entry[name])]);

/** Such as "Card 0 · Use RTP". */
export function summarize(columns: Column[], values: Values): string {
  const given = columns.filter(
    ({ name, default: usual }) => !isUnset(values[name]) && showValue(values[name]) !== showValue(usual),
  );
  return given
    .map(({ name }) => captionOf(name) + (values[name] === true ? '' : `: ${showValue(values[name])}`))
    .join(' · ');
}

/** The shortest row that asks for what an entry wants. Its `state` keeps a worked-out field worked out. */
export function toRow({ columns }: Form, entry: Entry): Values {
  const values = { ...entry, ...entry.wanted };
  const given = columns.filter(
    ({ name, isLabel, default: usual }) => isLabel || (values[name] !== null && values[name] !== usual),
  );
  return Object.fromEntries(
    ['upstream', 'state', ...given.map(({ name }) => name)].map((name) => [name, values[name]]),
  );
}

export const hasLabel = ({ columns }: Form, wanted: string): boolean =>
  columns.some(({ name, isLabel }) => isLabel && name === wanted);
