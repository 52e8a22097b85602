import { readFile } from 'node:fs/promises';
import { describePage } from '../../openapi/ledger/page.js';
import { segmentsOf } from '../../operations/route-path.js';
import { Problem } from '../../problems/problem.js';
import { etagOf } from '../../reads/reads.js';
import { packagePath } from '../../support/package.js';
import { type ApiResponse, type Endpoint, respondWithJson } from '../endpoint.js';
import { buildLedgerForm } from './form.js';
import type { LedgerPlace } from './places.js';

/**
 * Creates the endpoints of a ledger's web page: its HTML, script and stylesheet, and the JSON that describes the
 * ledger.
 */
export function createPageEndpoints(place: LedgerPlace): Endpoint[] {
  const { path, isSite, spec } = place;
  const describe = (route: 'page' | 'form') => () => describePage(spec.path, isSite)[route];
  // The page's files are public: they contain no ledger data, and a browser cannot send an API key when it loads them.
  const open = (suffix: string, handle: Endpoint['handle']): Endpoint => ({
    verb: 'GET',
    path: path + suffix,
    scopes: [],
    handle,
  });
  return [
    {
      ...open('.html', (request) => respondWithPage(segmentsOf(path).at(-1)!, request.path)),
      describe: describe('page'),
    },
    { ...open('-page.js', () => respondWithBundle('page.js', 'text/javascript')), isStaticFile: true },
    { ...open('-page.css', () => respondWithBundle('page.css', 'text/css')), isStaticFile: true },
    {
      verb: 'GET',
      path: `${path}-form`,
      scopes: ['read'],
      describe: describe('form'),
      handle: async (request) => respondWithJson(await buildLedgerForm(place, request.caller)),
    },
  ];
}

const PAGE_HEADERS = {
  // An entry's logo may be an image on any host.
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src http: https: data:; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'X-Frame-Options': 'DENY',
};

const ICON =
  "data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 16 16' fill='%232458d3'%3E" +
  "%3Crect y='1' width='16' height='11' rx='2'/%3E%3Crect x='4' y='13' width='8' height='2' rx='1'/%3E%3C/svg%3E";

/** Builds the page's HTML. All its URLs are relative, so that it works under any path prefix. */
function respondWithPage(name: string, path: string): ApiResponse {
  if (path.endsWith('/')) return { status: 302, body: '', headers: { Location: `../${name}.html` } };
  const body = `<!doctype html>
<html lang="en" data-root="${'../'.repeat(segmentsOf(path).length - 1) || './'}" data-base="${name}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>nmm-gateway</title>
<link rel="icon" href="${ICON}">
<link rel="stylesheet" href="${name}-page.css">
<script type="module" src="${name}-page.js"></script>
<body><noscript>This page needs JavaScript.</noscript></body>
</html>
`;
  return { status: 200, type: 'text/html; charset=utf-8', body, headers: PAGE_HEADERS };
}

const bundles = new Map<string, Promise<ApiResponse>>();

/** A file is read once, so that all who ask for it share one buffer. */
function respondWithBundle(file: string, type: string): Promise<ApiResponse> {
  if (!bundles.has(file)) bundles.set(file, readBundle(file, type));
  return bundles.get(file)!;
}

async function readBundle(file: string, type: string): Promise<ApiResponse> {
  const body = await readFile(packagePath(`dist/page/${file}`)).catch(() => {
    bundles.delete(file);
    throw new Problem('route-not-found', 'The page was not built. Run `npm run build`.');
  });
  const headers = { ETag: etagOf(body), 'Cache-Control': 'no-cache' };
  return { status: 200, type: `${type}; charset=utf-8`, body, headers };
}
