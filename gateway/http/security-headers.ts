import type { IncomingMessage, ServerResponse } from 'node:http';
import helmet, { type HelmetOptions } from 'helmet';

/** Runs helmet once and records its headers, since they are the same for every request. */
function collectHeaders(
  directives: Record<string, string[] | null>,
  useDefaults: boolean,
): Record<string, string> {
  const headers: Record<string, string> = {};
  const recorder = {
    setHeader(name: string, value: string) {
      headers[name] = value;
    },
    removeHeader() {},
  };
  // HSTS would apply to every port of the host name, including other services, so the gateway must not set it.
  const options: HelmetOptions = {
    strictTransportSecurity: false,
    contentSecurityPolicy: { useDefaults, directives },
  };
  helmet(options)({} as IncomingMessage, recorder as unknown as ServerResponse, () => undefined);
  return headers;
}

/** The security headers of API responses, which forbid loading any resource and being framed. */
export const API_HEADERS = collectHeaders(
  { 'default-src': ["'none'"], 'frame-ancestors': ["'none'"] },
  false,
);

/**
 * The security headers of Swagger UI. `upgrade-insecure-requests` is off, because it would leave the page blank over
 * plain HTTP, except on localhost.
 */
export const DOCS_HEADERS = collectHeaders({ 'upgrade-insecure-requests': null }, true);
