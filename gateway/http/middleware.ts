import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Request, Response } from 'express';
import { isDocsFile } from './docs/serve.js';
import { handleRequest, type Services } from './pipeline.js';
import { splitUrl } from './read-url.js';

/** In Node's own types, so that it fits Express 4 and 5 alike. */
export type Middleware = (req: IncomingMessage, res: ServerResponse, next: (error?: unknown) => void) => void;

export interface Edge {
  /** Answers the gateway's own paths, and passes the others on untouched. */
  middleware: Middleware;
  /** Answers any path, with a 404 where there is no route. */
  answerAny: Middleware;
  /** Resolves when no request is being handled, counting those whose client has left. */
  whenIdle(): Promise<void>;
}

export function createEdge(services: Services): Edge {
  let active = 0;
  const idleWaiters: (() => void)[] = [];

  function leave(): void {
    if (--active === 0) while (idleWaiters.length > 0) idleWaiters.pop()!();
  }

  const answerAny: Middleware = (req, res, next) => {
    active++;
    handleRequest(req as Request, res as Response, services).then(leave, (error: unknown) => {
      leave();
      next(error);
    });
  };

  return {
    answerAny,
    middleware(req, res, next) {
      const { path } = splitUrl(req.url!);
      const isOwn = isDocsFile(path) || services.currentRuntime().router.knows(path);
      if (isOwn) answerAny(req, res, next);
      else next();
    },
    whenIdle: () => new Promise((resolve) => (active === 0 ? resolve() : idleWaiters.push(resolve))),
  };
}
