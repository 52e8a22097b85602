import type { Config } from '../config/config.js';
import { listPagePaths } from '../operations/page-paths.js';

/** Returns labelled lines with the URLs that a person can open: each ledger's page, and Swagger UI. */
export function listAddresses(url: string, { upstreams }: Config): string[] {
  return [...listPagePaths(upstreams).map((path) => `The page:   ${url}${path}`), `Swagger UI: ${url}/docs`];
}
