import {
  confirmStopped,
  findEntry,
  forgetEntry,
  FORGOTTEN_MESSAGE,
  STOPPED_MESSAGE,
  trimToStop,
} from '../../ledger/calls/forget.js';
import type { Ledger, LedgerContents, ListedEntry } from '../../ledger/ledger.js';
import { findChanges } from '../../ledger/fields.js';
import { formatChanges, formatEntry, formatEntryKey, formatNameList } from '../../ledger/names.js';
import { Problem } from '../../problems/problem.js';
import { print, printWarnings } from '../terminal/output.js';
import { noteOmittedUpstreams } from './advice.js';
import { type LedgerOptions, userName, withLedgers } from './open.js';

type ListName = keyof LedgerContents;

const ADDRESS = /^(?:\w+:\/\/@?)?(\[[^\]]+\]|[^:]+):(\d+)$/;

interface ForgetCommandOptions extends LedgerOptions {
  stopped?: boolean;
}

/**
 * Runs the `forget` command: removes an entry from the ledger, without stopping anything on the upstream. With
 * `--stopped`, it records that an already forgotten entry has been stopped there.
 */
export function forget(words: string[], options: ForgetCommandOptions): Promise<void> {
  return withLedgers(options, 'write', async (selection) => {
    const ledger = selection.ledgers[0]!;
    const find = async (list: ListName): Promise<ListedEntry | undefined> =>
      (await findByKey(ledger, words, list)) ?? findByName(ledger, words.join(' '), list);
    const entry = await find(options.stopped ? 'toStop' : 'entries');
    const remove = options.stopped ? confirmStopped : forgetEntry;
    const isRemoved = entry !== undefined && (await remove(ledger, entry.key, userName()));
    if (isRemoved) {
      await trimToStop(ledger);
      const next =
        entry.state === 'failed' ? '' : ' Stop it there, and then run this command again with --stopped.';
      if (entry.wanted)
        printWarnings([
          `Its waiting change is dropped: ${formatChanges(findChanges(ledger.spec, entry, entry.wanted))}.`,
        ]);
      return print(`${formatEntry(entry)}: ${options.stopped ? STOPPED_MESSAGE : FORGOTTEN_MESSAGE + next}`);
    }
    const other = await find(options.stopped ? 'entries' : 'toStop');
    if (other?.removed)
      throw new Error(`${formatEntry(other)} is forgotten already. Once it is stopped, add --stopped.`);
    if (other)
      throw new Error(`${formatEntry(other)} is still wanted, and not on the list to stop. Forget it first.`);
    noteOmittedUpstreams(selection, 'Choose another with --upstream.');
    const key = ledger.spec.key.map(({ name }) => name).join(' and ');
    throw new Error(
      `There is no such entry. Name one by its ${key}, or by its name. \`nmm-gateway list\` shows them.`,
    );
  });
}

async function findByKey(ledger: Ledger, words: string[], list: ListName): Promise<ListedEntry | undefined> {
  const { key, playlist } = ledger.spec;
  const [, host, port] = (playlist && words.length === 1 && ADDRESS.exec(words[0]!)) || [];
  const texts = host
    ? key.map(({ name }) => ({ [playlist!.host]: host, [playlist!.port]: port })[name] ?? '')
    : words;
  if (texts.length !== key.length) return undefined;
  return findEntry(ledger, texts, list).catch((error: unknown) => {
    if (error instanceof Problem && error.status < 500) return undefined;
    throw error;
  });
}

/** Finds an entry by its `name` label, or by the entry key that it was stored under. Throws if several match. */
async function findByName(ledger: Ledger, given: string, list: ListName): Promise<ListedEntry | undefined> {
  const matchesGiven = (name: unknown): boolean =>
    typeof name === 'string' && name.toLowerCase() === given.toLowerCase();
  const found = (await ledger.contents())[list].filter((entry) =>
    [entry.labels.name, entry.wanted?.labels.name, formatEntryKey(entry)].some(matchesGiven),
  );
  if (found.length > 1)
    throw new Error(
      `${found.length} entries have that name: ${formatNameList(found, formatEntryKey)}. Name one of those.`,
    );
  return found[0];
}
