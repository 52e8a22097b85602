import { type Request, type Response, Router } from 'express';
import type { ApiResponse } from '../../api/endpoint.js';
import { wrongVerbProblem } from '../../api/router.js';
import { Problem } from '../../problems/problem.js';
import { PAGE_OPTIONS } from './page.js';
import { DOCS_HEADERS } from '../security-headers.js';

let swaggerUi: Promise<Router> | undefined;

// An allowlist, because the Swagger UI package also contains a demo page that loads another site's API.
const DOCS_FILE = /^\/docs(?:\/(?:swagger-ui[\w-]*\.(?:js|css)|favicon-\w+\.png)?)?$/;

/** Whether a URL path is the Swagger UI page (/docs or /docs/), or one of the assets that it is allowed to load. */
export function isAllowedDocsPath(path: string): boolean {
  return DOCS_FILE.test(path);
}

/** Whether `serveDocs` handles a URL path: /docs, anything below it, and "/", which redirects there. */
export function isHandledByDocs(path: string): boolean {
  return path === '/' || path === '/docs' || path.startsWith('/docs/');
}

/** Serves Swagger UI. Returns a redirect for the caller to send, or undefined if the response has been sent already. */
export async function serveDocs(
  req: Request,
  res: Response,
  path: string,
  slowReaderMs: number,
): Promise<ApiResponse | undefined> {
  if (req.method !== 'GET' && req.method !== 'HEAD') throw wrongVerbProblem(req.method, ['GET', 'HEAD']);
  // The redirect is relative, so that it works behind a proxy's prefix.
  if (!path.startsWith('/docs/')) return { status: 302, body: '', headers: { Location: 'docs/' } };
  const missing = (): Problem => new Problem('route-not-found', 'Swagger UI has no such file. Open /docs/.');
  if (!isAllowedDocsPath(path)) throw missing();
  swaggerUi ??= loadSwaggerUi();
  const router = await swaggerUi;
  res.set(DOCS_HEADERS).setTimeout(slowReaderMs, () => res.destroy());
  return new Promise((resolve, reject) => {
    res.once('close', () => resolve(undefined));
    router(req, res, () => reject(missing()));
  });
}

async function loadSwaggerUi(): Promise<Router> {
  const { default: swagger } = await import('swagger-ui-express');
  const page = swagger.generateHTML(undefined, PAGE_OPTIONS);
  return Router()
    .get('/docs/', (_req, res) => {
      res.send(page);
    })
    .use('/docs', swagger.serveFiles(undefined, PAGE_OPTIONS));
}
