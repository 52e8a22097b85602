import type { LedgerSpec } from './ledger-spec.js';

/**
 * Lists the URL path of each ledger's web page. If an upstream other than the default has the ledger, this is the page
 * under /upstreams/-, which shows all the upstreams that have it.
 */
export function listPagePaths(upstreams: { ledgers: LedgerSpec[]; isDefault: boolean }[]): string[] {
  const ledgers = upstreams.flatMap(({ ledgers: specs, isDefault }) =>
    specs.map(({ path }) => ({ path, isDefault })),
  );
  return [...new Set(ledgers.map(({ path }) => path))].map((path) => {
    const isSite = ledgers.some((other) => other.path === path && !other.isDefault);
    return `${isSite ? '/upstreams/-' : ''}${path}.html`;
  });
}
