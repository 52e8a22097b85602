import type { DestinationStream } from 'pino';
import type { Emit } from './events.js';
import { createLogs, type Logs } from './logs.js';
import { createMetrics, type Metrics } from './metrics.js';
import type { Traces } from './traces.js';

export interface Telemetry {
  emit: Emit;
  logs: Logs;
  metrics: Metrics;
  traces: Traces | undefined;
}

export async function createTelemetry(logLevel: string, destination?: DestinationStream): Promise<Telemetry> {
  const logs = createLogs(logLevel, destination);
  const metrics = createMetrics();
  const traces = await startTraces(logs.record);
  const emit: Emit = (event) => {
    logs.record(event);
    metrics.record(event);
    traces?.record(event);
  };
  return { emit, logs, metrics, traces };
}

async function startTraces(log: Emit): Promise<Traces | undefined> {
  const { env } = process;
  const exporter = env.OTEL_TRACES_EXPORTER;
  const isAsked = exporter || env.OTEL_EXPORTER_OTLP_ENDPOINT || env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT;
  if (!isAsked || exporter === 'none' || env.OTEL_SDK_DISABLED?.toLowerCase() === 'true') return undefined;

  const protocol =
    env.OTEL_EXPORTER_OTLP_TRACES_PROTOCOL || env.OTEL_EXPORTER_OTLP_PROTOCOL || 'http/protobuf';
  if ((exporter && exporter !== 'otlp') || (protocol !== 'http/protobuf' && protocol !== 'http/json')) {
    const message = 'Traces are off: the only exporter is otlp, over http/protobuf or http/json.';
    log({ kind: 'notice', level: 'warn', message });
    return undefined;
  }
  const { createTraces } = await import('./traces.js');
  return createTraces(protocol);
}
