import { restore as restoreEntries } from '../../ledger/calls/apply.js';
import { noteOmittedUpstreams, warnOfIdentityMismatches } from './advice.js';
import { type LedgerOptions, withLedgers } from './open.js';
import { sendAndReport } from './reports.js';

/** Runs the `restore` command: sends every entry of the ledger to its upstream again, with its desired values. */
export function restore(options: LedgerOptions): Promise<void> {
  return withLedgers(options, 'write', async (selection) => {
    await sendAndReport(selection.isSite, (run) => restoreEntries(selection, run));
    if (await warnOfIdentityMismatches(selection)) process.exitCode ||= 1;
    noteOmittedUpstreams(selection);
  });
}
