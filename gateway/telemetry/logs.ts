import { type DestinationStream, pino } from 'pino';
import type { Emit, GatewayEvent, RequestEvent } from './events.js';
import { createStdout } from './stdout.js';

/** Writes gateway events as JSON log lines, including the audit lines of writes. */
export interface Logs {
  record: Emit;
  setLevel(level: string): void;
  /** Writes the lines that are still waiting, unless that takes too long. */
  close(): Promise<void>;
}

const PROBES = new Set(['/healthz', '/readyz', '/metrics']);

const FORMAT = { base: null, formatters: { level: (label: string) => ({ level: label }) } };

/**
 * Creates the log, on `destination` or else on standard output. Logging never throws or blocks: a line that cannot be
 * written is dropped and counted.
 */
export function createLogs(level: string, destination: DestinationStream | undefined, emit: Emit): Logs {
  const stdout = destination ? undefined : createStdout({ onDrop: countDrop, onCaughtUp: reportDrops });
  const log = pino(FORMAT, destination ?? stdout!.ordinary);
  const vital = pino(FORMAT, destination ?? stdout!.vital);
  const audit = vital.child({ audit: true });
  const unreported = { dropped: 0, droppedAudit: 0 };

  function setLevel(next: string): void {
    log.level = next;
    // Audit lines and reports of dropped lines are written at every log level except `silent`.
    const vitalLevel = next === 'silent' ? 'silent' : 'info';
    audit.level = vitalLevel;
    vital.level = vitalLevel;
  }

  function countDrop(isAudit: boolean): void {
    unreported.dropped++;
    if (isAudit) unreported.droppedAudit++;
    emit({ kind: 'line-dropped' });
  }

  function reportDrops(): void {
    if (unreported.dropped === 0) return;
    try {
      vital.warn(unreported, 'log lines were dropped, because the log could not be written');
      unreported.dropped = 0;
      unreported.droppedAudit = 0;
    } catch {
      // The counts are kept for the next attempt.
    }
  }

  function recordRequest(event: RequestEvent): void {
    const { problem } = event;
    // No query, header or body: any of them could hold a secret.
    const line = {
      requestId: event.requestId,
      verb: event.verb,
      path: event.path,
      status: event.status,
      ms: Math.round(event.durationMs),
      address: event.address,
      caller: event.caller,
      upstream: event.upstream,
      upstreams: event.upstreams,
      methods: event.methods,
      replayed: event.isReplay || undefined,
      code: problem?.code,
      outcome: problem?.extras.outcome,
      // The details of 4xx problems and of upstream faults are not logged, because they quote what was sent.
      detail: problem && problem.status >= 500 && !problem.extras.fault ? problem.message : undefined,
      stack: (problem?.extras.cause as Error | undefined)?.stack,
      traceId: event.span?.spanContext().traceId,
    };
    const severity = severityOf(event.status);
    if (event.isWrite) audit[severity](line, 'write');
    else log[PROBES.has(event.route) && event.status === 200 ? 'debug' : severity](line, 'request');
  }

  function write(event: GatewayEvent): void {
    if (event.kind === 'request') recordRequest(event);
    else if (event.kind === 'refusal')
      log.info({ requestId: event.requestId, code: event.problem.code }, 'refused');
    else if (event.kind === 'notice') log[event.level]({ upstream: event.upstream }, event.message);
    else if (event.kind === 'reload' && event.rejection)
      log.error({ reason: event.rejection }, 'reload rejected');
    else if (event.kind === 'reload') log.info('configuration reloaded');
    else if (event.kind === 'call' && log.isLevelEnabled('debug')) {
      const { upstream, method, result, durationMs } = event;
      log.debug({ upstream, method, result, ms: Math.round(durationMs) }, 'call');
    }
  }

  setLevel(level);
  return {
    setLevel,
    record(event) {
      // A custom destination does not signal that it has recovered, so each event tries to report the dropped lines.
      if (destination) reportDrops();
      try {
        write(event);
      } catch {
        countDrop(event.kind === 'request' && event.isWrite);
      }
    },
    close: async () => stdout?.close(() => unreported.dropped),
  };
}

function severityOf(status: number): 'error' | 'warn' | 'info' {
  if (status === 500) return 'error';
  return status > 500 ? 'warn' : 'info';
}
