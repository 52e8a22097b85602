import { ATTENTION_KINDS } from '../../ledger/attention/attention.js';
import { type Overview, readOverview } from '../../ledger/attention/overview.js';
import type { Ledger } from '../../ledger/ledger.js';
import { STATES } from '../../ledger/record.js';
import { withReservation } from '../../memory/budget.js';
import { toProblem } from '../../problems/problem.js';
import type { LedgerCounts } from '../../telemetry/metrics.js';

/**
 * Counts entries and attention items for /metrics. A ledger that cannot be read is omitted, so the scrape still works.
 */
export async function countLedgers(ledgers: Ledger[]): Promise<LedgerCounts[]> {
  const counts: LedgerCounts[] = [];
  for (const path of new Set(ledgers.map(({ spec }) => spec.path)))
    counts.push(...(await countSite(ledgers.filter(({ spec }) => spec.path === path))));
  return counts;
}

async function countSite(site: Ledger[]): Promise<LedgerCounts[]> {
  try {
    return await withReservation(async (memory) => {
      const overview = await readOverview({ ledgers: site, site, isSite: true, memory });
      return site.map((ledger) => countOne(ledger, overview));
    });
  } catch (thrown) {
    // Waiting for memory again, once for each ledger, would outlast a scrape's timeout.
    if (toProblem(thrown).code === 'overloaded') return [];
  }
  // Count the ledgers separately: one of them may be damaged, or they may not fit in memory together.
  const counts: LedgerCounts[] = [];
  if (site.length > 1) for (const ledger of site) counts.push(...(await countSite([ledger])));
  return counts;
}

function countOne({ upstream, spec }: Ledger, overview: Overview): LedgerCounts {
  const entries = overview.entries.filter((entry) => entry.upstream === upstream);
  const attention = overview.attention.filter((item) => item.upstream === upstream);
  const sizeOf = (kind: string): number =>
    attention.reduce((sum, item) => sum + (item.kind === kind ? Math.max(1, item.entries.length) : 0), 0);
  return {
    upstream,
    ledger: spec.path,
    byState: STATES.map((state) => [state, entries.filter((entry) => entry.state === state).length]),
    byAttentionKind: ATTENTION_KINDS.map((kind) => [kind, sizeOf(kind)]),
  };
}
