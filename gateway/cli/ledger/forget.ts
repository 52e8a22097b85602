import { findEntry, forgetEntry, FORGOTTEN } from '../../ledger/calls/forget.js';
import type { Ledger, Listed } from '../../ledger/ledger.js';
import { nameEntry, nameKey, nameSome } from '../../ledger/names.js';
import { Problem } from '../../problems/problem.js';
import { print } from '../terminal/output.js';
import { mentionLeftOut } from './advice.js';
import { type LedgerOptions, userName, withLedgers } from './open.js';

const ADDRESS = /^(?:\w+:\/\/@?)?(\[[^\]]+\]|[^:]+):(\d+)$/;

export function forget(words: string[], options: LedgerOptions): Promise<void> {
  return withLedgers(options, async (opened) => {
    const ledger = opened.ledgers[0]!;
    const entry = (await findByKey(ledger, words)) ?? (await findByName(ledger, words.join(' ')));
    if (entry && (await forgetEntry(ledger, entry.key, userName())))
      return print(`${nameEntry(entry)}: ${FORGOTTEN}`);
    mentionLeftOut(opened, 'Choose another with --upstream.');
    const key = ledger.spec.key.map(({ name }) => name).join(' and ');
    throw new Error(
      `There is no such entry. Name one by its ${key}, or by its name. \`nmm-gateway list\` shows them.`,
    );
  });
}

async function findByKey(ledger: Ledger, words: string[]): Promise<Listed | undefined> {
  const { key, playlist } = ledger.spec;
  const [, host, port] = (playlist && words.length === 1 && ADDRESS.exec(words[0]!)) || [];
  const texts = host
    ? key.map(({ name }) => ({ [playlist!.host]: host, [playlist!.port]: port })[name] ?? '')
    : words;
  if (texts.length !== key.length) return undefined;
  return findEntry(ledger, texts).catch((error: unknown) => {
    if (error instanceof Problem && error.status < 500) return undefined;
    throw error;
  });
}

/** By its label `name`, or by the key that it was stored under. */
async function findByName(ledger: Ledger, given: string): Promise<Listed | undefined> {
  const isCalled = (name: unknown): boolean =>
    typeof name === 'string' && name.toLowerCase() === given.toLowerCase();
  const found = (await ledger.list()).filter((entry) =>
    [entry.labels.name, entry.wanted?.labels.name, nameKey(entry)].some(isCalled),
  );
  if (found.length > 1)
    throw new Error(
      `${found.length} entries have that name: ${nameSome(found, nameKey)}. Name one of those.`,
    );
  return found[0];
}
