import { type ExportResult, ExportResultCode } from '@opentelemetry/core';
import type { SpanExporter } from '@opentelemetry/sdk-trace-base';
import type { Emit } from './events.js';

const WARN_EVERY_MS = 300_000;

/**
 * Wraps a span exporter so that failed exports are logged, at most every five minutes. The SDK reports them only to its
 * global logger, which belongs to the host application.
 */
export function reportFailures(exporter: SpanExporter, log: Emit): SpanExporter {
  let warnedAt = -Infinity;
  let shouldLogRecovery = false;

  function note({ code, error }: ExportResult): void {
    if (code === ExportResultCode.SUCCESS) {
      if (shouldLogRecovery)
        log({ kind: 'notice', level: 'info', message: 'The collector takes traces again.' });
      shouldLogRecovery = false;
    } else if (performance.now() - warnedAt >= WARN_EVERY_MS) {
      warnedAt = performance.now();
      shouldLogRecovery = true;
      log({ kind: 'notice', level: 'warn', message: `Traces are being lost: ${explain(error)}.` });
    }
  }

  return {
    export(spans, done) {
      exporter.export(spans, (result) => {
        note(result);
        done(result);
      });
    },
    shutdown: () => exporter.shutdown(),
  };
}

/** Describes a failure by its code alone, because the collector's own message may quote the token that it rejected. */
function explain(error: (Error & { code?: number | string }) | undefined): string {
  const code = error?.code;
  if (code === 401 || code === 403) return `the collector answers ${code}. Check OTEL_EXPORTER_OTLP_HEADERS`;
  if (code === undefined) return 'the collector is busy or does not answer in time';
  const cause = typeof code === 'number' ? `answers ${code}` : `cannot be reached (${code})`;
  return `the collector ${cause}. Check OTEL_EXPORTER_OTLP_ENDPOINT`;
}
