import { type Overview, readOverview } from '../../ledger/attention/overview.js';
import { listExportFormats } from '../../ledger/export-formats.js';
import { findChanges } from '../../ledger/fields.js';
import type { ListedEntry, LedgerSelection } from '../../ledger/ledger.js';
import { formatChanges, formatEntry, formatUtcTime, oneLine } from '../../ledger/names.js';
import { isWatched } from '../../ledger/stored/heartbeats.js';
import { entryToJson, overviewToJson } from '../../ledger/views.js';
import { formatAuthority } from '../../support/hosts.js';
import { print, printError, printJson } from '../terminal/output.js';
import { type TerminalColumn, printTable } from '../terminal/table.js';
import { warnOfIdentityMismatches, noteOmittedUpstreams } from './advice.js';
import { type LedgerOptions, withLedgers } from './open.js';

interface ListCommandOptions extends LedgerOptions {
  format?: string;
  check?: boolean;
}

/** Runs the `list` command: prints the ledger's entries and what needs attention, or exports them in a file format. */
export function list({ format = 'table', check, ...options }: ListCommandOptions): Promise<void> {
  return withLedgers(options, 'read', async (selection) => {
    const { ledgers, isSite } = selection;
    const exportFormats = listExportFormats(ledgers.map(({ spec }) => spec));
    const choices = ['table', 'json', ...exportFormats.map(({ extension }) => extension)];
    if (!choices.includes(format))
      throw new Error(`--format must be ${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}.`);
    const exportFormat = exportFormats.find(({ extension }) => extension === format);
    const overview = await readOverview(selection);
    if (format !== 'table') await warnOfIdentityMismatches(selection);

    if (format === 'json') printJson(JSON.parse(overviewToJson(overview, isSite).toString()));
    else if (exportFormat) printFile(await exportFormat.render(selection));
    // Monitoring tools show the first line of the output, or mail all of it, so --check omits the table.
    else if (check) await printAttention(selection, overview, print);
    else {
      if (overview.entries.length > 0) printEntries(selection, overview.entries);
      for (const entry of overview.toStop) printError(describeToStop(entry, isSite));
      await printAttention(selection, overview, printError);
    }
    noteOmittedUpstreams(selection);
    if (check && overview.attention.length > 0) process.exitCode = 1;
  });
}

async function printAttention(
  { ledgers, isSite }: LedgerSelection,
  { entries, attention, confirmedAt }: Overview,
  write: (text: string) => void,
): Promise<void> {
  for (const { kind, upstream, detail } of attention)
    write(`${isSite ? `${upstream}: ` : ''}${kind}: ${detail}`);
  const confirmed = confirmedAt === undefined ? '' : `Last confirmed at ${formatUtcTime(confirmedAt)}.`;
  if (attention.length > 0) {
    if (confirmed) write(confirmed);
  } else if (entries.length === 0) write('There are no entries. Add some with `nmm-gateway apply FILE`.');
  else write(`Nothing needs attention. ${confirmed}`);

  const watched = await Promise.all(
    ledgers.map(async (ledger) => isWatched(ledger.store, await ledger.id())),
  );
  if (entries.length > 0 && watched.includes(false))
    write('No gateway is running, so an outage would go unnoticed.');
}

function describeToStop(entry: ListedEntry, isSite: boolean): string {
  const { at, by } = entry.removed!;
  return `to stop  ${isSite ? `${entry.upstream} ` : ''}${formatEntry(entry)}, removed by ${oneLine(by)} at ${formatUtcTime(at)}`;
}

/** Prints an exported file. A file or pipe gets the exact bytes, and a terminal gets control characters escaped. */
function printFile(content: string | Buffer): void {
  if (process.stdout.isTTY) print(content.toString().replaceAll('\r\n', '\n').trimEnd());
  else process.stdout.write(content);
}

/** Prints the entries as a table. It omits fields that have a default and the same value in every entry. */
function printEntries({ ledgers, isSite }: LedgerSelection, entries: readonly ListedEntry[]): void {
  const { spec } = ledgers[0]!;
  const shown = entries.map((entry) => entryToJson(entry, entry, isSite));
  const column = (title: string, need: TerminalColumn['need']): TerminalColumn => ({
    title,
    need,
    cells: shown.map((json) => oneLine(json[title])),
  });
  const isAddress =
    spec.key.map(({ name }) => name).join() === `${spec.playlist?.host},${spec.playlist?.port}`;
  const fields = [...spec.operation.fields.values()].flatMap((field) => {
    const isKey = spec.key.includes(field);
    if (isKey && isAddress)
      return field === spec.key[0]
        ? { title: 'destination', need: 'whole' as const, cells: entries.map(addressOf) }
        : [];
    if (isKey) return column(field.name, 'whole');
    if (field.fallback === undefined) return column(field.name, 'some');
    const optional = column(field.name, 'none');
    return new Set(optional.cells).size > 1 ? optional : [];
  });
  const columns = [
    ...(isSite ? [column('upstream', 'some')] : []),
    ...[...spec.labels.keys()].map((name, at) =>
      column(name, at === 0 || name === 'number' ? 'some' : 'none'),
    ),
    ...fields,
    ...(spec.idName ? [column(spec.idName, 'none')] : []),
    column('state', 'whole'),
  ];
  printTable(
    columns.filter(({ cells }) => cells.some(Boolean)),
    entries.map(describeNote),
  );
}

function addressOf({ spec: { playlist }, fields }: ListedEntry): string {
  return playlist ? formatAuthority(oneLine(fields[playlist.host]), Number(fields[playlist.port])) : '';
}

/**
 * Returns the note below an entry's row, with what the columns cannot show: its pending change and its last problem.
 */
function describeNote(entry: ListedEntry): string | undefined {
  const { spec, wanted, problem, checkedAt } = entry;
  const notes = [
    wanted && `Wanted: ${formatChanges(findChanges(spec, entry, wanted))}.`,
    problem?.code !== 'conflict' && oneLine(problem?.detail),
  ].filter(Boolean);
  return notes.length > 0 ? `${notes.join(' ')} Last checked at ${formatUtcTime(checkedAt)}.` : undefined;
}
