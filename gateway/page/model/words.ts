import type { Form, Warning } from '../api/types.js';

const TELEVISION = {
  entry: 'channel',
  entries: 'channels',
  upstream: 'appliance',
  key: 'destination',
  made: 'stream',
  stop: 'stop',
};
const GENERAL = {
  entry: 'entry',
  entries: 'entries',
  upstream: 'server',
  key: 'key',
  made: 'item',
  stop: 'remove',
};

export type Words = typeof GENERAL;

/** A ledger with a playlist is television, and is spoken of that way. */
export const wordsOf = ({ playlist }: Form): Words => (playlist ? TELEVISION : GENERAL);

export const capitalize = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

// A short word without a vowel, such as RTP, and a few with one.
const ABBREVIATION = /^(?:[^aeiouy]{2,4}|id|ip|ur[il]|udp|eit|pat)$/;

/** "Destination host" for destinationHost. */
export function captionOf(name: string): string {
  const words = name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[\s_-]+/);
  return capitalize(words.map((word) => (ABBREVIATION.test(word) ? word.toUpperCase() : word)).join(' '));
}

export const titleOfPage = (form: Form): string =>
  form.playlist ? 'Line-up' : captionOf(form.path.split('/').at(-1)!);

export function showCount(form: Form, count: number): string {
  const { entry, entries } = wordsOf(form);
  return `${count.toLocaleString('en')} ${count === 1 ? entry : entries}`;
}

export const textOfWarning = (warning: Warning): string =>
  typeof warning === 'string' ? warning : warning.detail;

const TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export const showTime = (time: string): string => TIME.format(new Date(time));
