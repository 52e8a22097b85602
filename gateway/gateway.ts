import type { DestinationStream } from 'pino';
import type { Rejection } from './api/endpoint.js';
import { createEndpoints } from './api/endpoints.js';
import { createRouter } from './api/router.js';
import { updateFleet } from './bridge/fleet.js';
import { type Config, ConfigError } from './config/config.js';
import type { FileStamps } from './config/files.js';
import { loadConfig, type LoadOptions } from './config/load.js';
import { createApp } from './http/app.js';
import { createEventStreams } from './http/event-streams.js';
import { listen, type Listener } from './http/listener.js';
import { createGuards, hasChanged, type Runtime } from './http/runtime.js';
import { startReloader } from './reloader.js';
import { openStore } from './store/open-store.js';
import { waitAtMost } from './support/time.js';
import { createTelemetry } from './telemetry/telemetry.js';

export interface GatewayOptions extends LoadOptions {
  /** Takes the log lines in place of standard output. */
  logTo?: DestinationStream;
}

export interface Gateway {
  readonly url: string;
  /** Reads the configuration again. Gives the reasons if it is rejected, and the old one then keeps serving. */
  reload(): Promise<Rejection | undefined>;
  /** Stops accepting, ends event streams, and lets requests in flight finish. */
  close(): Promise<void>;
}

const TRACE_FLUSH_MS = 2000;

export async function startGateway(options: GatewayOptions = {}): Promise<Gateway> {
  const stamps: FileStamps = new Map();
  const firstConfig = loadConfig(options, stamps);
  const telemetry = await createTelemetry(firstConfig.log.level, options.logTo);
  const { emit } = telemetry;
  const store = await openStore(firstConfig.store, emit);
  const streams = createEventStreams();
  let runtime: Runtime | undefined;
  let listener: Listener | undefined;
  const reloader = startReloader(options, stamps, apply, emit);
  const app = createApp({
    metrics: telemetry.metrics,
    controls: reloader,
    currentRuntime: () => runtime!,
    telemetry,
    keys: store.keys,
    streams,
    bodies: { bytes: 0 },
  });

  /** Whatever can fail comes before the first change to the running gateway. */
  async function apply(config: Config): Promise<void> {
    if (hasChanged(firstConfig, config, 'store')) {
      throw new ConfigError([
        'store: Changing it needs a restart, since live Idempotency-Keys would be left behind.',
      ]);
    }
    const guards = await createGuards(config, store, runtime);
    await moveListener(runtime?.config, config);

    // A watcher was let in under the old rules, so it must ask again.
    if (hasChanged(runtime?.config, config, 'auth') || hasChanged(runtime?.config, config, 'cors'))
      streams.endAll();
    const targets = updateFleet(runtime?.targets ?? [], config.upstreams, emit);
    runtime = { ...guards, config, targets, route: createRouter(createEndpoints(config, targets)) };
    app.trustProxies(config.listen.trustProxy);
    telemetry.logs.setLevel(config.log.level);
    for (const message of config.warnings) emit({ kind: 'notice', level: 'warn', message });
  }

  async function moveListener(previous: Config | undefined, next: Config): Promise<void> {
    const socketOf = ({ listen: { host, port }, certificate }: Config): string =>
      `${host} ${port} ${!certificate}`;
    if (previous && socketOf(previous) === socketOf(next)) return listener!.update(next);
    const old = listener;
    // The old socket stays open until the new one listens, unless they need the same port.
    const isPortShared = next.listen.port !== 0 && next.listen.port === previous?.listen.port;
    if (isPortShared) void old?.drain();
    listener = await listen(app, next, emit).catch(async (error: unknown) => {
      if (isPortShared) listener = await listen(app, previous, emit);
      throw error;
    });
    if (!isPortShared) void old?.drain();
    streams.endAll();
    emit({ kind: 'notice', level: 'info', message: `listening on ${listener.url}` });
  }

  async function close(): Promise<void> {
    await reloader.stop();
    const drained = Promise.all([listener?.drain(), app.whenIdle().then(() => streams.endAll())]);
    streams.endAll();
    await waitAtMost(runtime?.config.listen.shutdownMs ?? 0, drained);
    listener?.destroy();
    for (const target of runtime?.targets ?? []) target.close();
    store.close();
    if (telemetry.traces) await waitAtMost(TRACE_FLUSH_MS, telemetry.traces.close());
  }

  await apply(firstConfig).catch(async (error: unknown) => {
    await close();
    throw error;
  });
  let closing: Promise<void> | undefined;
  return {
    get url() {
      return listener!.url;
    },
    reload: () => reloader.reload(),
    close: () => (closing ??= close()),
  };
}
