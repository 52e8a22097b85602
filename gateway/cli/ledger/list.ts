import type { Selection } from '../../ledger/calls/apply.js';
import { findChanges } from '../../ledger/fields.js';
import type { Listed } from '../../ledger/ledger.js';
import { nameChanges, oneLine } from '../../ledger/names.js';
import { entryToJson, listEntries, toCsv, toPlaylist } from '../../ledger/views.js';
import { formatAuthority } from '../../support/hosts.js';
import { print, printError, printJson } from '../terminal/output.js';
import { type Column, printTable } from '../terminal/table.js';
import { mentionLeftOut, mentionUnclaimed, TAKEN, WAITS } from './advice.js';
import { type LedgerOptions, withLedgers } from './open.js';

export function list({ format = 'table', ...options }: LedgerOptions & { format?: string }): Promise<void> {
  return withLedgers(options, async (opened) => {
    const { ledgers, isSite } = opened;
    if (format === 'm3u' && !ledgers.some(({ spec }) => spec.playlist))
      throw new Error('--format must be table, json or csv.');
    const hasUnclaimed = await mentionUnclaimed(opened);
    const entries = await listEntries(opened);
    if (format === 'json') printJson({ entries: entries.map((entry) => entryToJson(entry, entry, isSite)) });
    else if (format !== 'table') printFile(await (format === 'csv' ? toCsv : toPlaylist)(opened));
    else if (entries.length > 0) printEntries(opened, entries);
    else if (!hasUnclaimed) printError('There are no entries. Add some with `nmm-gateway apply FILE`.');
    mentionLeftOut(opened);
  });
}

/** Byte for byte into a file or pipe. Only a terminal needs control characters kept from it. */
function printFile(content: string | Buffer): void {
  if (process.stdout.isTTY) print(content.toString().replaceAll('\r\n', '\n').trimEnd());
  else process.stdout.write(content);
}

/** Leaves out the fields that are the same in every entry and have a default. */
function printEntries({ ledgers, isSite }: Selection, entries: Listed[]): void {
  const { spec } = ledgers[0]!;
  const shown = entries.map((entry) => entryToJson(entry, entry, isSite));
  const column = (title: string, need: Column['need']): Column => ({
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
    const own = column(field.name, isKey ? 'whole' : field.fallback === undefined ? 'some' : 'none');
    return own.need !== 'none' || new Set(own.cells).size > 1 ? own : [];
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
    entries.map(explain),
  );
}

function addressOf({ spec: { playlist }, fields }: Listed): string {
  return playlist ? formatAuthority(oneLine(fields[playlist.host]), Number(fields[playlist.port])) : '';
}

/** Why an entry needs attention, if it does. */
function explain(entry: Listed): string | undefined {
  const { spec, state, wanted, problem, checkedAt } = entry;
  const refusal = problem?.code !== 'conflict' && oneLine(problem?.detail);
  const reasons = [
    wanted && `Wanted: ${nameChanges(findChanges(spec, entry, wanted))}.`,
    refusal || (wanted && WAITS),
    state === 'occupied' && TAKEN,
    state === 'unknown' &&
      !refusal &&
      'No answer is recorded, or its id has gone to another entry, as after a reboot. Restore to find out.',
    state === 'failed' && !problem && 'It has not been sent yet.',
  ].filter(Boolean);
  const time = new Date(checkedAt).toISOString().slice(0, 16).replace('T', ' ');
  return reasons.length > 0 ? `${reasons.join(' ')} Last checked ${time} UTC.` : undefined;
}
