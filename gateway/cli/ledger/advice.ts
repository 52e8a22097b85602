import type { LedgerSelection } from '../../ledger/ledger.js';
import { listNotices } from '../../ledger/views.js';
import { printError, printWarnings } from '../terminal/output.js';

/** The explanation for an entry whose change is pending. */
export const PENDING_CHANGE_NOTE =
  'The change is pending, because the old version may be running. Stop it on the upstream, then restore.';
/** The explanation for an entry whose key the upstream reports as already in use. */
export const ALREADY_EXISTS_NOTE =
  'It already exists on the upstream, but what is running there may differ from this entry.';
/** The explanation for a move whose new key is in use. */
export const BLOCKED_MOVE_NOTE =
  'It cannot be moved while something else is running there. Stop that on the upstream, then repeat the move.';

/** Prints a note if the command covered only one upstream although others have the same ledger. */
export function noteOmittedUpstreams(
  { site, ledgers }: LedgerSelection,
  advice = 'Add --all for the whole site.',
): void {
  const names = site.filter((ledger) => !ledgers.includes(ledger)).map(({ upstream }) => upstream);
  if (names.length > 0)
    printError(
      `This covers only upstream "${ledgers[0]!.upstream}", and leaves out ${names.join(', ')}. ${advice}`,
    );
}

/**
 * Prints a warning for each upstream that may be matched with the wrong stored ledger, as after a change of its name or
 * address. Returns whether there was any.
 */
export async function warnOfIdentityMismatches(selection: LedgerSelection): Promise<boolean> {
  const notices = await listNotices(selection);
  printWarnings(notices);
  return notices.length > 0;
}
