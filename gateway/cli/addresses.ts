import type { Config } from '../config/config.js';
import { listPagePaths } from '../operations/page-paths.js';

/** Where a person can open the gateway: each ledger's page, and Swagger UI. */
export function listAddresses(url: string, { upstreams }: Config): string[] {
  return [...listPagePaths(upstreams).map((path) => `The page:   ${url}${path}`), `Swagger UI: ${url}/docs`];
}
