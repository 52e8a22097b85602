import { IncomingMessage, type RequestListener, ServerResponse } from 'node:http';
import express, { type Request, type Response } from 'express';
import { handleRequest, type Services } from './pipeline.js';

export interface App {
  listener: RequestListener;
  /** For `http.createServer`. */
  classes: {
    IncomingMessage: typeof IncomingMessage;
    ServerResponse: typeof ServerResponse<IncomingMessage>;
  };
  trustProxies(proxies: string[]): void;
  /** Resolves when no request is being handled, counting those whose client has left. */
  whenIdle(): Promise<void>;
}

export function createApp(services: Services): App {
  const app = express().disable('x-powered-by');
  let active = 0;
  const idleWaiters: (() => void)[] = [];

  async function handle(req: Request, res: Response): Promise<void> {
    active++;
    try {
      await handleRequest(req, res, services);
    } finally {
      if (--active === 0) while (idleWaiters.length > 0) idleWaiters.pop()!();
    }
  }
  app.use(handle);

  // Express swaps the prototype of every request and response, which slows all later access to them.
  // Objects that are born with the right one make that swap a no-op.
  class GatewayRequest extends IncomingMessage {}
  class GatewayResponse extends ServerResponse {}
  app.request = Object.setPrototypeOf(GatewayRequest.prototype, app.request) as Request;
  app.response = Object.setPrototypeOf(GatewayResponse.prototype, app.response) as Response;

  return {
    listener(req, res) {
      // Express falls through on a URL that it cannot parse, and would answer that with an HTML page.
      const fallThrough = (error?: unknown): unknown =>
        error ? res.destroy() : handle(req as Request, res as Response);
      app(req as Request, res as Response, fallThrough);
    },
    classes: { IncomingMessage: GatewayRequest, ServerResponse: GatewayResponse },
    trustProxies: (proxies) => void app.set('trust proxy', proxies),
    whenIdle: () => new Promise((resolve) => (active === 0 ? resolve() : idleWaiters.push(resolve))),
  };
}
