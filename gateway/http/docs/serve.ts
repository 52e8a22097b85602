import { type Request, type Response, Router } from 'express';
import type { Answer } from '../../api/endpoint.js';
import { wrongVerbProblem } from '../../api/router.js';
import { Problem } from '../../problems/problem.js';
import { PAGE_OPTIONS } from './page.js';
import { DOCS_HEADERS } from '../security-headers.js';

let swaggerUi: Promise<Router> | undefined;

// Only what the page needs: the package also holds a demo page that loads another site's API.
const DOCS_FILE = /^\/docs(?:\/(?:swagger-ui[\w-]*\.(?:js|css)|favicon-\w+\.png)?)?$/;

export function isDocsFile(path: string): boolean {
  return DOCS_FILE.test(path);
}

export function isDocsPath(path: string): boolean {
  return path === '/' || path === '/docs' || path.startsWith('/docs/');
}

/** Gives an answer to send, or nothing when Swagger UI has sent its own. */
export async function serveDocs(
  req: Request,
  res: Response,
  path: string,
  slowReaderMs: number,
): Promise<Answer | undefined> {
  if (req.method !== 'GET' && req.method !== 'HEAD') throw wrongVerbProblem(req.method, ['GET', 'HEAD']);
  // Relative, so that it holds behind a proxy's prefix.
  if (!path.startsWith('/docs/')) return { status: 302, body: '', headers: { Location: 'docs/' } };
  const missing = (): Problem => new Problem('route-not-found', 'Swagger UI has no such file. Open /docs/.');
  if (!isDocsFile(path)) throw missing();
  const router = await (swaggerUi ??= loadSwaggerUi());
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
    .get('/docs/', (_req, res) => void res.send(page))
    .use('/docs', swagger.serveFiles(undefined, PAGE_OPTIONS));
}
