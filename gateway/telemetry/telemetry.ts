import type { DestinationStream } from 'pino';
import { waitAtMost } from '../support/time.js';
import type { Emit } from './events.js';
import { createLogs, type Logs } from './logs.js';
import { createMetrics, type Metrics } from './metrics.js';
import type { Traces } from './traces.js';

/** The gateway's logs, metrics and traces. `emit` passes an event to all three. */
export interface Telemetry {
  emit: Emit;
  logs: Logs;
  metrics: Metrics;
  traces: Traces | undefined;
  /** Flushes the remaining spans and log lines, with a timeout in case the collector or the log's reader is stuck. */
  close(): Promise<void>;
}

const SPAN_FLUSH_MS = 2000;

/** Sets up logs and metrics, and also traces if the OTEL_ environment variables ask for them. */
export async function createTelemetry(logLevel: string, destination?: DestinationStream): Promise<Telemetry> {
  const metrics = createMetrics();
  const logs = createLogs(logLevel, destination, metrics.record);
  const traces = await startTraces(logs.record);
  const emit: Emit = (event) => {
    logs.record(event);
    metrics.record(event);
    traces?.record(event);
  };
  async function close(): Promise<void> {
    if (traces) await waitAtMost(SPAN_FLUSH_MS, traces.close());
    await logs.close();
  }
  return { emit, logs, metrics, traces, close };
}

async function startTraces(log: Emit): Promise<Traces | undefined> {
  // OpenTelemetry treats the values of these variables as case-insensitive.
  const read = (name: string): string => process.env[`OTEL_${name}`]?.trim().toLowerCase() ?? '';
  const warn = (message: string): void => log({ kind: 'notice', level: 'warn', message });
  const named = read('TRACES_EXPORTER');
  const isAsked = named || read('EXPORTER_OTLP_ENDPOINT') || read('EXPORTER_OTLP_TRACES_ENDPOINT');
  if (!isAsked || named === 'none' || read('SDK_DISABLED') === 'true') return undefined;

  const exporters = (named || 'otlp').split(/\s*,\s*/);
  const protocol = read('EXPORTER_OTLP_TRACES_PROTOCOL') || read('EXPORTER_OTLP_PROTOCOL') || 'http/protobuf';
  if (!exporters.includes('otlp') || (protocol !== 'http/protobuf' && protocol !== 'http/json')) {
    warn('Traces are off: the only exporter is otlp, over http/protobuf or http/json.');
    return undefined;
  }
  if (exporters.length > 1) warn('Of the exporters in OTEL_TRACES_EXPORTER, only otlp is used.');
  const { createTraces } = await import('./traces.js');
  return createTraces(protocol, log);
}
