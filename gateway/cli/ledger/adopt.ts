import { adopt as adoptLedger } from '../../ledger/stored/adopt.js';
import { print } from '../terminal/output.js';
import { type LedgerOptions, userName, withLedgers } from './open.js';

export function adopt(from: string | undefined, options: LedgerOptions): Promise<void> {
  return withLedgers(options, async ({ ledgers: [ledger] }) => {
    const adopted = await adoptLedger(ledger!, from, userName());
    print(
      `Upstream "${ledger!.upstream}" now has the ${adopted}. Nothing was sent: \`nmm-gateway restore\` does that.`,
    );
  });
}
