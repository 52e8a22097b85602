import type { Config } from '../config/config.js';
import type { Emit } from '../telemetry/events.js';
import { createApp } from './app.js';
import { listen, type Listener } from './listener.js';
import type { Middleware } from './middleware.js';

/** The socket of a gateway that stands alone. It follows the configuration from one address to another. */
export interface Server {
  readonly url: string;
  /** Says whether it has moved to a new socket. If it throws, it still listens where it did. */
  follow(previous: Config | undefined, next: Config): Promise<boolean>;
  /** Stops accepting at once. Resolves when the last connection has closed. */
  drain(): Promise<unknown>;
  destroy(): void;
}

export function createServer(middleware: Middleware, emit: Emit): Server {
  const app = createApp(middleware);
  let listener: Listener | undefined;
  const socketOf = ({ listen: { host, port }, certificate }: Config): string =>
    `${host} ${port} ${!certificate}`;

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
      if (isPortShared) void old?.drain();
      listener = await listen(app, next, emit).catch(async (error: unknown) => {
        if (isPortShared) listener = await listen(app, previous, emit);
        throw error;
      });
      if (!isPortShared) void old?.drain();
      emit({ kind: 'notice', level: 'info', message: `listening on ${listener.url}` });
      return true;
    },
    drain: async () => listener?.drain(),
    destroy: () => listener?.destroy(),
  };
}
