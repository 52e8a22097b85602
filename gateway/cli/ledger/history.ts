import {
  listEvents,
  listGroups,
  type HistoryEventView,
  type HistoryGroupView,
} from '../../ledger/history-views.js';
import { formatChanges, formatEntryKey, formatNameList, oneLine } from '../../ledger/names.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { print, printError, printJson } from '../terminal/output.js';
import { noteOmittedUpstreams } from './advice.js';
import { type LedgerOptions, withLedgers } from './open.js';

// A group of up to this many events is printed with one line for each, which shows what changed.
const MAX_UNGROUPED = 3;

/** Runs the `history` command: prints the ledger's events, newest first. */
export function history({ format, ...options }: LedgerOptions & { format?: string }): Promise<void> {
  return withLedgers(options, 'read', async (selection) => {
    // By default, a pipe gets the same JSON as the HTTP route returns, and a terminal gets a table.
    if ((format ?? (process.stdout.isTTY ? 'table' : 'json')) === 'json') {
      printJson({ events: await listEvents(selection) });
    } else {
      const { spec } = selection.ledgers[0]!;
      const lines = (await listGroups(selection)).flatMap((group) => groupToLines(spec, group));
      if (lines.length > 0) print(lines.join('\n'));
      else printError('Nothing has happened yet.');
    }
    noteOmittedUpstreams(selection);
  });
}

function groupToLines(spec: LedgerSpec, { events, count }: HistoryGroupView): string[] {
  const nameOf = ({ key }: HistoryEventView): string => formatEntryKey({ spec, fields: key });
  if (count <= MAX_UNGROUPED && count === events.length)
    return events.map((event) => toLine(event, nameOf(event), formatChanges(event.changes)));
  return [toLine(events[0]!, `${count} entries`, formatNameList(events.toReversed(), nameOf))];
}

function toLine(
  { at, by, upstream, action, detail }: HistoryEventView,
  subject: string,
  more: string,
): string {
  const parts = [
    at.replace(/\.\d+/, ''),
    action.padEnd(9),
    upstream,
    subject,
    `by ${oneLine(by)}`,
    more,
    oneLine(detail),
  ];
  return parts.filter(Boolean).join('  ');
}
