import type { IncomingHttpHeaders } from 'node:http';
import {
  defaultTextMapGetter,
  ROOT_CONTEXT,
  type Span,
  SpanKind,
  SpanStatusCode,
  trace,
} from '@opentelemetry/api';
import { W3CTraceContextPropagator } from '@opentelemetry/core';
import { detectResources, envDetector, resourceFromAttributes } from '@opentelemetry/resources';
import { BasicTracerProvider, BatchSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { VERSION } from '../support/package.js';
import type { CallEvent, Emit, RequestEvent } from './events.js';
import { reportFailures } from './export-failures.js';

/** Records OpenTelemetry spans for requests and their XML-RPC calls. */
export interface Traces {
  /** Starts the span of a request. Recording the request's event ends it. */
  begin(headers: IncomingHttpHeaders): Span;
  record: Emit;
  close(): Promise<void>;
}

/**
 * Starts exporting spans over OTLP. The SDK reads the endpoint, headers, sampler and resource from the OTEL_ variables.
 */
export async function createTraces(protocol: 'http/protobuf' | 'http/json', log: Emit): Promise<Traces> {
  const { OTLPTraceExporter } = await (protocol === 'http/json'
    ? import('@opentelemetry/exporter-trace-otlp-http')
    : import('@opentelemetry/exporter-trace-otlp-proto'));
  const exporter = reportFailures(new OTLPTraceExporter(), log);
  const service = resourceFromAttributes({ 'service.name': 'nmm-gateway', 'service.version': VERSION });
  const provider = new BasicTracerProvider({
    resource: service.merge(detectResources({ detectors: [envDetector] })),
    spanProcessors: [new BatchSpanProcessor(exporter)],
  });
  const tracer = provider.getTracer('nmm-gateway', VERSION);
  const propagator = new W3CTraceContextPropagator();

  function recordCall({ upstream, method, result, durationMs }: CallEvent, parent: Span): void {
    const attributes = { 'rpc.system': 'xmlrpc', 'rpc.method': method, 'nmm.upstream': upstream };
    const options = { kind: SpanKind.CLIENT, startTime: performance.now() - durationMs, attributes };
    const span = tracer.startSpan(method, options, trace.setSpan(ROOT_CONTEXT, parent));
    if (result !== 'ok') span.setStatus({ code: SpanStatusCode.ERROR }).setAttribute('error.type', result);
    span.end(performance.now());
  }

  function recordRequest({ verb, route, path, status, requestId, problem }: RequestEvent, span: Span): void {
    span.updateName(`${verb} ${route}`).setAttributes({
      'http.request.method': verb,
      'http.route': route,
      'url.path': path,
      'http.response.status_code': status,
      'nmm.request_id': requestId,
      'error.type': problem?.code,
    });
    if (status >= 500) span.setStatus({ code: SpanStatusCode.ERROR });
    span.end();
  }

  return {
    begin(headers) {
      const parent = propagator.extract(ROOT_CONTEXT, headers, defaultTextMapGetter);
      return tracer.startSpan('request', { kind: SpanKind.SERVER }, parent);
    },
    record(event) {
      if (event.kind === 'call' && event.span) recordCall(event, event.span);
      if (event.kind === 'request' && event.span) recordRequest(event, event.span);
    },
    // An unavailable collector must not make the shutdown fail.
    close: () => provider.shutdown().catch(() => undefined),
  };
}
