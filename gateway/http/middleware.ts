import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Request, Response } from 'express';
import { isAllowedDocsPath } from './docs/serve.js';
import { handleRequest, type Services } from './pipeline.js';
import { splitUrl } from './read-url.js';

/** Express middleware, declared with Node's own types so that it fits both Express 4 and 5. */
export type Middleware = (req: IncomingMessage, res: ServerResponse, next: (error?: unknown) => void) => void;

/** The functions through which HTTP requests enter the gateway. */
export interface RequestHandlers {
  /** For a mounted gateway: handles the gateway's own paths, and passes the others on untouched. */
  middleware: Middleware;
  /** For a standalone gateway: handles every path, with a 404 where there is no route. */
  handleAnyPath: Middleware;
  /** Resolves when no request is being handled, including those whose client has disconnected. */
  whenIdle(): Promise<void>;
}

/** Creates the handlers that pass HTTP requests to the gateway, and that count the requests in progress. */
export function createRequestHandlers(services: Services): RequestHandlers {
  let active = 0;
  const idleWaiters: (() => void)[] = [];

  function leave(): void {
    active--;
    if (active > 0) return;
    while (idleWaiters.length > 0) idleWaiters.pop()!();
  }

  const handleAnyPath: Middleware = (req, res, next) => {
    active++;
    handleRequest(req as Request, res as Response, services).then(leave, (error: unknown) => {
      leave();
      next(error);
    });
  };

  return {
    handleAnyPath,
    middleware(req, res, next) {
      const { path } = splitUrl(req.url!);
      const isOwn = isAllowedDocsPath(path) || services.currentRuntime().router.knows(path);
      if (isOwn) handleAnyPath(req, res, next);
      else next();
    },
    whenIdle: () => new Promise((resolve) => (active === 0 ? resolve() : idleWaiters.push(resolve))),
  };
}
