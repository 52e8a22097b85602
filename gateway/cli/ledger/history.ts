import { nameChanges, nameKey, oneLine } from '../../ledger/names.js';
import { listEvents } from '../../ledger/views.js';
import { print, printError, printJson } from '../terminal/output.js';
import { mentionLeftOut } from './advice.js';
import { type LedgerOptions, withLedgers } from './open.js';

export function history({ format, ...options }: LedgerOptions & { format?: string }): Promise<void> {
  return withLedgers(options, async (opened) => {
    const events = await listEvents(opened);
    // A program gets what the route gives, and a person lines.
    if ((format ?? (process.stdout.isTTY ? 'table' : 'json')) === 'json') printJson({ events });
    else if (events.length === 0) printError('Nothing has happened yet.');
    else {
      const { spec } = opened.ledgers[0]!;
      const lines = events.map(({ at, by, upstream, action, key, changes, detail }) =>
        [
          at.replace(/\.\d+/, ''),
          action.padEnd(9),
          upstream,
          nameKey({ spec, fields: key }),
          `by ${oneLine(by)}`,
          nameChanges(changes),
          oneLine(detail),
        ]
          .filter(Boolean)
          .join('  '),
      );
      print(lines.join('\n'));
    }
    mentionLeftOut(opened);
  });
}
