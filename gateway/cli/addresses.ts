import type { Config } from '../config/config.js';

/** Where a person can open the gateway: each ledger's page, and Swagger UI. */
export function listAddresses(url: string, { upstreams }: Config): string[] {
  const paths = upstreams.flatMap(({ ledgers, isDefault }) =>
    ledgers.map(({ path }) => ({ path, isDefault })),
  );
  const pages = paths.map(({ path }) => {
    const isSite = paths.some((other) => other.path === path && !other.isDefault);
    return `The page:   ${url}${isSite ? '/upstreams/-' : ''}${path}.html`;
  });
  return [...new Set(pages), `Swagger UI: ${url}/docs`];
}
