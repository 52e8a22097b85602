import type { LedgerSpec } from './ledger-spec.js';

/** The path of each ledger's page. Where an upstream other than the default has the ledger, that is the site's page. */
export function listPagePaths(upstreams: { ledgers: LedgerSpec[]; isDefault: boolean }[]): string[] {
  const ledgers = upstreams.flatMap(({ ledgers: specs, isDefault }) =>
    specs.map(({ path }) => ({ path, isDefault })),
  );
  return [...new Set(ledgers.map(({ path }) => path))].map((path) => {
    const isSite = ledgers.some((other) => other.path === path && !other.isDefault);
    return `${isSite ? '/upstreams/-' : ''}${path}.html`;
  });
}
