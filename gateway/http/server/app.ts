import { IncomingMessage, type RequestListener, ServerResponse } from 'node:http';
import express, { type Request, type Response } from 'express';
import type { Middleware } from '../middleware.js';

/** The Express application, in the form that Node's HTTP server needs. */
export interface App {
  listener: RequestListener;
  /** For `http.createServer`. */
  classes: {
    IncomingMessage: typeof IncomingMessage;
    ServerResponse: typeof ServerResponse<IncomingMessage>;
  };
}

/** Creates the Express app for a standalone gateway, which is not mounted in someone else's. */
export function createApp(middleware: Middleware): App {
  const app = express().disable('x-powered-by').use(middleware);

  // Express swaps the prototype of every request and response, which slows all later access to them.
  // Objects that are created with the right one make that swap a no-op. Without this, small calls lose 40% of their rate.
  class GatewayRequest extends IncomingMessage {}
  class GatewayResponse extends ServerResponse {}
  app.request = Object.setPrototypeOf(GatewayRequest.prototype, app.request) as Request;
  app.response = Object.setPrototypeOf(GatewayResponse.prototype, app.response) as Response;

  return {
    listener(req, res) {
      // Express falls through on a URL that it cannot parse, and would answer that with an HTML page.
      const fallThrough = (error?: unknown): unknown =>
        error ? res.destroy() : middleware(req, res, () => res.destroy());
      app(req as Request, res as Response, fallThrough);
    },
    classes: { IncomingMessage: GatewayRequest, ServerResponse: GatewayResponse },
  };
}
