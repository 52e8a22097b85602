import { type Request, type Response, Router } from 'express';
import type { Answer } from '../api/endpoint.js';
import { wrongVerbProblem } from '../api/router.js';
import { Problem } from '../problems/problem.js';
import { DOCS_HEADERS } from './security-headers.js';

let swaggerUi: Promise<Router> | undefined;

export function isDocsPath(path: string): boolean {
  return path === '/' || path === '/docs' || path.startsWith('/docs/');
}

/** Gives an answer to send, or nothing when Swagger UI has sent its own. */
export async function serveDocs(req: Request, res: Response, path: string): Promise<Answer | undefined> {
  if (req.method !== 'GET' && req.method !== 'HEAD') throw wrongVerbProblem(req.method, ['GET', 'HEAD']);
  // Relative, so that it holds behind a proxy's prefix.
  if (!path.startsWith('/docs/')) return { status: 302, body: '', headers: { Location: 'docs/' } };
  const router = await (swaggerUi ??= loadSwaggerUi());
  for (let at = 0; at < DOCS_HEADERS.length; at += 2) res.setHeader(DOCS_HEADERS[at]!, DOCS_HEADERS[at + 1]!);
  return new Promise((resolve, reject) => {
    res.once('close', () => resolve(undefined));
    router(req, res, () =>
      reject(new Problem('route-not-found', 'Swagger UI has no such file. Open /docs/.')),
    );
  });
}

async function loadSwaggerUi(): Promise<Router> {
  const { default: swagger } = await import('swagger-ui-express');
  const options = {
    customSiteTitle: 'nmm-gateway',
    swaggerUrl: '../openapi.json',
    // Without `validatorUrl: null`, the page would ask a public service for a badge.
    swaggerOptions: { validatorUrl: null, layout: 'BaseLayout', tryItOutEnabled: true, filter: true },
  };
  const page = swagger.generateHTML(undefined, options);
  return (
    Router()
      .get('/docs/', (_req, res) => void res.send(page))
      // Only what the page needs: the package also holds a demo page that loads another site's API.
      .get(/^\/docs\/(?!swagger-ui[\w-]*\.(?:js|css)$|favicon-\w+\.png$)/, (_req, _res, next) =>
        next('router'),
      )
      .use('/docs', swagger.serveFiles(undefined, options))
  );
}
