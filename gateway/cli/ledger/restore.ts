import { restore as restoreEntries } from '../../ledger/calls/apply.js';
import { mentionLeftOut, mentionIdentity } from './advice.js';
import { type LedgerOptions, withLedgers } from './open.js';
import { sendAndReport } from './reports.js';

export function restore(options: LedgerOptions): Promise<void> {
  return withLedgers(options, 'write', async (selection) => {
    await sendAndReport(selection.isSite, (run) => restoreEntries(selection, run));
    if (await mentionIdentity(selection)) process.exitCode ||= 1;
    mentionLeftOut(selection);
  });
}
