import { createReadStream } from 'node:fs';
import { extname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { apply as applyWishes, forecast, restore as restoreEntries } from '../ledger/apply.js';
import { bindRows } from '../ledger/bind-rows.js';
import { entryToJson } from '../ledger/fields.js';
import { FORGOTTEN, type Ledger } from '../ledger/ledger.js';
import { channelsToPlaylist } from '../ledger/files/playlist.js';
import { type LedgerFile, readRows } from '../ledger/files/read-file.js';
import type { Entry } from '../ledger/record.js';
import { type BoundWish, keyInPath } from '../ledger/wishes.js';
import { rowsToCsv } from '../ledger/files/write-csv.js';
import { Problem } from '../problems/problem.js';
import { nameEntry, oneLine, printCount, printReport, sendAndReport } from './ledger-reports.js';
import { type LedgerOptions, withLedger } from './open-ledger.js';
import { print, printError, printJson } from './terminal/output.js';

const MAX_FILE_BYTES = 16 * 2 ** 20;

const FORMATS: Record<string, LedgerFile['format']> = {
  '.csv': 'csv',
  '.tsv': 'csv',
  '.json': 'json',
  '.yaml': 'yaml',
  '.yml': 'yaml',
};

export function apply(file: string, options: LedgerOptions & { dryRun?: boolean }): Promise<void> {
  return withLedger(options, async (ledger) => {
    const wishes = await readWishes(file, ledger);
    if (options.dryRun) {
      const reports = await forecast(ledger, wishes);
      for (const report of reports) printReport(ledger, report);
      printCount(reports);
      printError('This was a dry run: nothing was sent or stored.');
    } else await sendAndReport(ledger, (run) => applyWishes(ledger, wishes, run));
    await mentionOthers(ledger, wishes);
  });
}

/** A row whose key was edited leaves its old entry behind, which a restore would bring back. */
async function mentionOthers(ledger: Ledger, wishes: BoundWish[]): Promise<void> {
  const keys = new Set(wishes.map(({ key }) => key));
  const others = (await ledger.list()).filter(({ key }) => !keys.has(key));
  if (others.length === 0) return;
  const names = others.slice(0, 5).map((entry) => nameEntry(ledger, entry));
  const more = others.length > names.length ? `, and ${others.length - names.length} more` : '';
  printError(
    `Not in this file, and kept: ${names.join(', ')}${more}. \`nmm-gateway forget\` removes an entry.`,
  );
}

export function forget(values: string[], options: LedgerOptions): Promise<void> {
  return withLedger(options, async (ledger) => {
    const names = ledger.spec.key.map(({ name }) => name);
    if (values.length !== names.length) throw new Error(`Name the entry by its ${names.join(' and ')}.`);
    const entry = await ledger.forget(
      keyInPath(ledger.spec, new Map(names.map((name, at) => [name, values[at]!]))),
    );
    if (!entry) throw new Error('There is no such entry. `nmm-gateway list` shows them.');
    print(`${nameEntry(ledger, entry)}: ${FORGOTTEN}`);
  });
}

export function restore(options: LedgerOptions): Promise<void> {
  return withLedger(options, (ledger) => sendAndReport(ledger, (run) => restoreEntries(ledger, run)));
}

export function list({ format = 'table', ...options }: LedgerOptions & { format?: string }): Promise<void> {
  return withLedger(options, async (ledger) => {
    const { spec, target } = ledger;
    const entries = await ledger.list();
    if (format === 'table') return printTable(ledger, entries);
    if (format === 'json') return printJson({ entries: entries.map((entry) => entryToJson(spec, entry)) });
    if (format === 'csv')
      return printFile(
        rowsToCsv(
          [spec],
          entries.map(({ labels, fields }) => ({
            upstream: target.config.name,
            values: { ...labels, ...fields },
          })),
          false,
        ),
      );
    if (format === 'm3u' && spec.playlist)
      return printFile(
        channelsToPlaylist(
          entries
            .filter(({ state }) => state !== 'failed')
            .map((entry) => ({ ...entry, playlist: spec.playlist!, settings: target.config.playlist })),
        ),
      );
    throw new Error(`--format must be table, json${spec.playlist ? ', csv or m3u' : ' or csv'}.`);
  });
}

async function readWishes(file: string, { spec, target }: Ledger): Promise<BoundWish[]> {
  // One byte more than the limit tells that it is too large, also of a pipe.
  const bytes = await buffer(createReadStream(file, { end: MAX_FILE_BYTES })).catch(
    ({ code }: NodeJS.ErrnoException) => {
      throw new Error(`Cannot read ${file}: ${code === 'ENOENT' ? 'there is no such file' : code}.`);
    },
  );
  if (bytes.length > MAX_FILE_BYTES)
    throw new Error(`${file} is over ${MAX_FILE_BYTES / 2 ** 20} MiB, the limit for a file.`);
  try {
    const { rows, warnings } = await readRows(
      { bytes, format: FORMATS[extname(file).toLowerCase()] },
      [spec],
      target.config.limits,
    );
    for (const warning of warnings) printError(`Warning: ${warning}`);
    return bindRows(rows, spec, target.config.limits);
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const details = error.extras.errors?.map(({ detail }) => detail) ?? [error.message];
    throw new Error(`${details.map((detail) => `${file}: ${detail}`).join('\n')}\nNothing was sent.`, {
      cause: error,
    });
  }
}

/** Byte for byte into a file or pipe. Only a terminal needs control characters kept from it. */
function printFile(text: string): void {
  if (process.stdout.isTTY) print(text.replaceAll('\r\n', '\n').trimEnd());
  else process.stdout.write(text);
}

/** Leaves out the fields that are the same in every entry and have a default. */
function printTable({ spec }: Ledger, entries: readonly Entry[]): void {
  if (entries.length === 0)
    return printError('There are no entries. Add some with `nmm-gateway apply FILE`.');
  const shown: Record<string, unknown>[] = entries.map((entry) => ({
    ...entryToJson(spec, entry),
    problem: entry.problem?.code,
  }));
  const isTelling = (name: string): boolean => new Set(shown.map((entry) => oneLine(entry[name]))).size > 1;
  const fields = [...spec.operation.fields.values()].filter(
    ({ name, fallback }) => fallback === undefined || isTelling(name),
  );
  const names = [
    ...spec.labels.keys(),
    ...fields.map(({ name }) => name),
    spec.idName ?? [],
    'state',
    'problem',
  ]
    .flat()
    .filter((name) => shown.some((entry) => entry[name] !== undefined));
  const rows = [names, ...shown.map((entry) => names.map((name) => oneLine(entry[name])))];
  const widths = names.map((_name, at) => rows.reduce((widest, row) => Math.max(widest, row[at]!.length), 0));
  print(
    rows
      .map((row) =>
        row
          .map((cell, at) => cell.padEnd(widths[at]!))
          .join('  ')
          .trimEnd(),
      )
      .join('\n'),
  );
}
