import type { Config } from '../../config/config.js';
import type { Emit } from '../../telemetry/events.js';
import { createApp } from './app.js';
import { listen, type Listener } from './listener.js';
import type { Middleware } from '../middleware.js';

/** The HTTP server of a standalone gateway. It moves to a new address when the configuration changes. */
export interface Server {
  readonly url: string;
  /**
   * Applies a configuration, and returns whether that needed a new socket. If it rejects, the old address still works.
   */
  follow(previous: Config | undefined, next: Config): Promise<boolean>;
  /** Stops accepting at once. Resolves when the last connection has closed. */
  drain(): Promise<unknown>;
  /** After `drain`: refuses the requests whose bodies are still arriving. */
  cutOff(): void;
  /** After `drain`: closes every connection, including those on earlier addresses. */
  destroy(): void;
}

/** Creates the server. It does not listen until the first call of `follow`. */
export function createServer(middleware: Middleware, emit: Emit): Server {
  const app = createApp(middleware);
  let listener: Listener | undefined;
  const draining = new Map<Listener, Promise<unknown>>();
  const socketOf = ({ listen: { host, port }, certificate }: Config): string =>
    `${host} ${port} ${!certificate}`;

  function retire(old: Listener | undefined): void {
    if (!old || draining.has(old)) return;
    const drained = old.drain().then(() => draining.delete(old));
    draining.set(old, drained);
  }

  return {
    get url() {
      return listener!.url;
    },
    async follow(previous, next) {
      if (previous && socketOf(previous) === socketOf(next)) {
        listener!.update(next);
        return false;
      }
      const old = listener;
      // The old socket stays open until the new one listens, unless they need the same port.
      const isPortShared = next.listen.port !== 0 && next.listen.port === previous?.listen.port;
      if (isPortShared) retire(old);
      listener = await listen(app, next, emit).catch(async (error: unknown) => {
        if (isPortShared) listener = await listen(app, previous, emit);
        throw error;
      });
      if (!isPortShared) retire(old);
      emit({ kind: 'notice', level: 'info', message: `listening on ${listener.url}` });
      return true;
    },
    drain() {
      retire(listener);
      return Promise.all(draining.values());
    },
    cutOff() {
      for (const old of draining.keys()) old.cutOff();
    },
    destroy() {
      for (const old of draining.keys()) old.destroy();
    },
  };
}
