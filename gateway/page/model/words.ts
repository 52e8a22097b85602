import type { LedgerForm, WarningJson } from '../api/types.js';

const TELEVISION_WORDS = {
  entry: 'channel',
  entries: 'channels',
  upstream: 'appliance',
  key: 'destination',
  made: 'stream',
  stop: 'stop',
};
const GENERAL_WORDS = {
  entry: 'entry',
  entries: 'entries',
  upstream: 'server',
  key: 'key',
  made: 'item',
  stop: 'remove',
};

/** The terms that the page's texts use. `made` names what an entry creates, and `stop` is the verb for ending it. */
export type Words = typeof GENERAL_WORDS;

/** Returns the terms for a ledger: television terms such as "channel" if it has a playlist, or else generic ones. */
export const wordsOf = ({ playlist }: LedgerForm): Words => (playlist ? TELEVISION_WORDS : GENERAL_WORDS);

export const capitalize = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

// Words to write in capitals: short ones without a vowel, such as RTP, and a few known ones that have a vowel.
const ABBREVIATION = /^(?:[^aeiouy]{2,4}|id|ip|ur[il]|udp|eit|pat)$/;

/** Turns a field's name into a caption, such as "Destination host" for destinationHost. */
export function captionOf(name: string): string {
  const words = name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[\s_-]+/);
  return capitalize(words.map((word) => (ABBREVIATION.test(word) ? word.toUpperCase() : word)).join(' '));
}

/** Returns "Line-up" for a ledger with a playlist, and otherwise a caption made from the ledger's path. */
export const titleOfPage = (form: LedgerForm): string =>
  form.playlist ? 'Line-up' : captionOf(form.path.split('/').at(-1)!);

/** Formats a number of entries in the ledger's terms, such as "1,200 channels". */
export function formatEntryCount(form: LedgerForm, count: number): string {
  const { entry, entries } = wordsOf(form);
  return `${count.toLocaleString('en')} ${count === 1 ? entry : entries}`;
}

export const textOfWarning = (warning: WarningJson): string =>
  typeof warning === 'string' ? warning : warning.detail;

const TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** Formats an ISO timestamp in the browser's locale and time zone. */
export const formatTime = (time: string): string => TIME.format(new Date(time));
