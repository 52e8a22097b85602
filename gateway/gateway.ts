import type { DestinationStream } from 'pino';
import type { Rejection } from './api/endpoint.js';
import { listEndpoints, placeEndpoints } from './api/endpoints/all.js';
import { createRouter } from './api/router.js';
import { createFleet } from './bridge/fleet.js';
import type { Upstream } from './bridge/upstream.js';
import type { Config, UpstreamConfig } from './config/config.js';
import type { FileStamps } from './config/sources/files.js';
import { loadConfig, type LoadOptions } from './config/load.js';
import { createEventStreams } from './http/event-streams.js';
import { createRequestHandlers, type Middleware } from './http/middleware.js';
import type { Services } from './http/pipeline.js';
import { createGuards, hasAccessChanged, type HostLogin, type Runtime } from './http/runtime.js';
import { createServer, type Server } from './http/server/server.js';
import { createLedgers } from './ledger/ledgers.js';
import { createMonitors } from './ledger/calls/monitors.js';
import { createRestoreTimers } from './ledger/calls/restore-timers.js';
import { findLedgerWarnings } from './ledger/stored/route-mismatches.js';
import { memoryBudget } from './memory/budget.js';
import { listPagePaths } from './operations/page-paths.js';
import { startReloader } from './reloader.js';
import { openStore, type StoreOptions } from './store/open-store.js';
import { waitAtMost } from './support/time.js';
import { createTelemetry } from './telemetry/telemetry.js';

/**
 * Where a gateway reads its settings, and where it writes its log.
 *
 * @example
 * ```ts
 * import type { GatewayOptions } from 'nmm-gateway';
 *
 * const options: GatewayOptions = {
 *   file: 'gateway.yaml',
 *   env: { ...process.env, GATEWAY_PORT: '9000' },
 *   logTo: { write: (line) => process.stderr.write(line) },
 * };
 * ```
 */
export interface GatewayOptions extends LoadOptions, StoreOptions {
  /** Receives the log lines in place of standard output. */
  logTo?: DestinationStream;
}

/**
 * The options of `createGateway`: those of any gateway, and the host application's login.
 *
 * @example
 * ```ts
 * import type { MountOptions } from 'nmm-gateway';
 *
 * const options: MountOptions = {
 *   // Here, earlier middleware has checked the session and set `res.locals.user`.
 *   caller: (req) => {
 *     const name: string | undefined = req.res?.locals.user;
 *     return name ? { name, scopes: ['read', 'write'] } : undefined;
 *   },
 * };
 * ```
 */
export interface MountOptions extends GatewayOptions {
  /**
   * Identifies the caller by the host application's own login. If it returns nothing, the request gets a 401 unless it
   * has an API key or token.
   */
  caller?: HostLogin;
}

interface Lifecycle {
  /** Reloads the configuration. If it is rejected, this resolves with the reasons and the old one stays in use. */
  reload(): Promise<Rejection | undefined>;
  /** Stops accepting, ends event streams, and lets requests in flight finish. */
  close(): Promise<void>;
}

/**
 * A running gateway with a listener of its own, as `startGateway` returns it.
 *
 * @example
 * ```ts
 * import type { Gateway } from 'nmm-gateway';
 *
 * function reloadOnHangUp(gateway: Gateway): void {
 *   process.on('SIGHUP', async () => {
 *     const rejection = await gateway.reload();
 *     if (rejection) console.error(rejection.mistakes);
 *   });
 * }
 * ```
 */
export interface Gateway extends Lifecycle {
  readonly url: string;
}

/**
 * A gateway for an Express app to mount, as `createGateway` returns it.
 *
 * @example
 * ```ts
 * import type { Express } from 'express';
 * import type { MountedGateway } from 'nmm-gateway';
 *
 * function mount(app: Express, gateway: MountedGateway): void {
 *   app.use('/tv', gateway.middleware);
 *   process.on('SIGTERM', () => gateway.close());
 * }
 * ```
 */
export interface MountedGateway extends Lifecycle {
  /** For `app.use`, under any prefix. */
  readonly middleware: Middleware;
}

// How long a shutdown waits for the requests that it has cut off to be recorded and to get their responses.
const SHUTDOWN_FLUSH_MS = 2000;
const HANG_UP_MS = 100;

/**
 * Creates a gateway for an Express app to mount. It does not listen on a port of its own. Rejects with a
 * `ConfigError` if the settings are invalid.
 *
 * @example
 * ```ts
 * import express from 'express';
 * import { createGateway, startSimulator } from 'nmm-gateway';
 *
 * const simulator = await startSimulator();
 * const gateway = await createGateway({
 *   env: { ...simulator.env, LOG_LEVEL: 'silent' },
 *   caller: () => ({ name: 'guest', scopes: ['read'] }),
 * });
 * const app = express().use('/tv', gateway.middleware);
 *
 * // When the app shuts down:
 * await gateway.close();
 * await simulator.close();
 * ```
 */
export async function createGateway(options: MountOptions = {}): Promise<MountedGateway> {
  const { middleware, lifecycle } = await assemble(options, { isMounted: true, hostLogin: options.caller });
  return { middleware, ...lifecycle };
}

/**
 * Starts a gateway that listens on a port of its own, as `nmm-gateway serve` does. Rejects with a `ConfigError` if
 * the settings are invalid.
 *
 * @example
 * ```ts
 * import { startGateway, startSimulator } from 'nmm-gateway';
 *
 * const simulator = await startSimulator();
 * const gateway = await startGateway({ env: { ...simulator.env, GATEWAY_PORT: '0', LOG_LEVEL: 'silent' } });
 * const response = await fetch(`${gateway.url}/healthz`);
 * console.log(await response.json()); // { status: 'ok' }
 * await gateway.close();
 * await simulator.close();
 * ```
 */
export async function startGateway(options: GatewayOptions = {}): Promise<Gateway> {
  const { server, lifecycle } = await assemble(options, { isMounted: false });
  return {
    get url() {
      return server!.url;
    },
    ...lifecycle,
  };
}

async function assemble(
  options: GatewayOptions,
  { isMounted, hostLogin }: { isMounted: boolean; hostLogin?: HostLogin | undefined },
): Promise<{ middleware: Middleware; server: Server | undefined; lifecycle: Lifecycle }> {
  const mounting = isMounted ? { hasHostLogin: hostLogin !== undefined } : undefined;
  const load = (stamps: FileStamps): Config => loadConfig({ ...options, mounting }, stamps);
  const firstStamps: FileStamps = new Map();
  const firstConfig = load(firstStamps);
  const telemetry = await createTelemetry(firstConfig.log.level, options.logTo);
  const { emit } = telemetry;
  const store = await openStore(firstConfig.store, emit, options);
  const fleet = createFleet(emit);
  const ledgers = createLedgers(store.ledgers);
  const timers = createRestoreTimers(emit);
  const monitors = createMonitors(timers.restoreSoon);
  const streams = createEventStreams();
  const reloader = startReloader(load, firstStamps, apply, emit);
  const cutOff = new AbortController();
  let runtime: Runtime | undefined;
  const services: Services = {
    currentRuntime: () => runtime!,
    metrics: telemetry.metrics,
    controls: reloader,
    telemetry,
    keys: store.keys,
    ledgers,
    streams,
    bodies: { bytes: 0 },
    isClosing: false,
  };
  const handlers = createRequestHandlers(services);
  const server = isMounted ? undefined : createServer(handlers.handleAnyPath, emit);

  /** Activates a configuration. The steps that can fail come first, so that a rejected one changes nothing. */
  async function apply(config: Config): Promise<void> {
    await store.reconfigure(config.store);
    const guards = await createGuards(config, { store, hostLogin, emit, closed: cutOff.signal }, runtime);
    const isFirst = !runtime;
    const hasMoved = await server?.follow(runtime?.config, config);

    // Event streams were authorized under the old rules, so their clients must reconnect.
    if (hasMoved || hasAccessChanged(runtime?.config, config)) streams.endAll();
    const upstreams = fleet.update(config.upstreams);
    const upstreamFor = (settings: UpstreamConfig): Upstream =>
      upstreams[config.upstreams.indexOf(settings)]!;
    timers.follow(ledgers.follow(config.upstreams, upstreamFor));
    // This also records the upstreams' names and addresses. An unavailable store is asked again at the next use.
    ledgers.monitored = monitors.follow(ledgers.all(), upstreamFor);
    runtime = {
      ...guards,
      config,
      upstreams,
      router: createRouter(placeEndpoints(listEndpoints(config, upstreams))),
    };
    memoryBudget.configure(services, config.limits.memoryBytes);
    telemetry.logs.setLevel(config.log.level);
    warn(config.warnings);
    if (server && (isFirst || hasMoved))
      for (const path of listPagePaths(config.upstreams))
        emit({ kind: 'notice', level: 'info', message: `the page is at ${server.url}${path}` });
    findLedgerWarnings(ledgers.all()).then(warn, () => undefined);
  }

  function warn(messages: string[]): void {
    for (const message of messages) emit({ kind: 'notice', level: 'warn', message });
  }

  async function close(): Promise<void> {
    await reloader.stop();
    services.isClosing = true;
    ledgers.isStopped = true;
    const drained = Promise.all([
      server?.drain(),
      ledgers.monitored,
      timers.stop(),
      handlers.whenIdle().then(() => streams.endAll()),
    ]);
    streams.endAll();
    await waitAtMost(runtime?.config.listen.shutdownMs ?? 0, drained);
    // The calls end first, so that their callers, their keys and the audit log all learn the outcome.
    fleet.destroy();
    cutOff.abort();
    server?.cutOff();
    await waitAtMost(SHUTDOWN_FLUSH_MS, Promise.all([drained, handlers.whenIdle()]));
    server?.destroy();
    // Closing the connections ends the remaining requests, which need a moment to write their log lines.
    await waitAtMost(HANG_UP_MS, handlers.whenIdle());
    // Monitors stop last, so that an outage that the last calls met is still recorded.
    await waitAtMost(SHUTDOWN_FLUSH_MS, monitors.stop());
    memoryBudget.configure(services, undefined);
    await store.close().finally(() => telemetry.close());
  }

  await apply(firstConfig).catch(async (error: unknown) => {
    await close();
    throw error;
  });
  let closing: Promise<void> | undefined;
  const lifecycle: Lifecycle = {
    reload: () => reloader.reload(),
    close() {
      closing ??= close();
      return closing;
    },
  };
  return { middleware: handlers.middleware, server, lifecycle };
}
