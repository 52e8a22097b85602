import type { IncomingMessage, ServerResponse } from 'node:http';
import helmet, { type HelmetOptions } from 'helmet';

/** helmet's headers are the same for every request, so it runs once. */
function collectHeaders(
  directives: Record<string, string[] | null>,
  useDefaults: boolean,
): Record<string, string> {
  const headers: Record<string, string> = {};
  const recorder = {
    setHeader: (name: string, value: string) => (headers[name] = value),
    removeHeader() {},
  };
  // HSTS would bind every port of the host, which is not a sidecar's to decide.
  const options: HelmetOptions = {
    strictTransportSecurity: false,
    contentSecurityPolicy: { useDefaults, directives },
  };
  helmet(options)({} as IncomingMessage, recorder as unknown as ServerResponse, () => undefined);
  return headers;
}

export const API_HEADERS = collectHeaders(
  { 'default-src': ["'none'"], 'frame-ancestors': ["'none'"] },
  false,
);

// Upgrading requests would blank the page wherever it is served over plain http, except on localhost.
export const DOCS_HEADERS = collectHeaders({ 'upgrade-insecure-requests': null }, true);
