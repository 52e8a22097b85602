import { restore as restoreEntries } from '../../ledger/calls/apply.js';
import { mentionLeftOut, mentionUnclaimed } from './advice.js';
import { type LedgerOptions, withLedgers } from './open.js';
import { sendAndReport } from './reports.js';

export function restore(options: LedgerOptions): Promise<void> {
  return withLedgers(options, async (opened) => {
    await sendAndReport(opened.isSite, (run) => restoreEntries(opened, run));
    if (await mentionUnclaimed(opened)) process.exitCode ||= 1;
    mentionLeftOut(opened);
  });
}
