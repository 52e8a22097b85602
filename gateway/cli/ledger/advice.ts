import type { Selection } from '../../ledger/ledger.js';
import { listNotices } from '../../ledger/views.js';
import { printError, printWarnings } from '../terminal/output.js';

export const WAITS = 'It waits while the old one may be running. Stop that on the upstream, and restore.';
export const TAKEN = 'It is taken, by what may or may not be this entry.';

export function mentionLeftOut({ site, ledgers }: Selection, advice = 'Add --all for the whole site.'): void {
  const names = site.filter((ledger) => !ledgers.includes(ledger)).map(({ upstream }) => upstream);
  if (names.length > 0)
    printError(
      `This is upstream "${ledgers[0]!.upstream}" alone, and leaves out ${names.join(', ')}. ${advice}`,
    );
}

/** Warns of each ledger whose identity is in doubt. Returns whether there was one. */
export async function mentionIdentity(selection: Selection): Promise<boolean> {
  const notices = await listNotices(selection);
  printWarnings(notices);
  return notices.length > 0;
}
