import { type DestinationStream, pino } from 'pino';
import type { Emit, RequestEvent } from './events.js';

export interface Logs {
  record: Emit;
  setLevel(level: string): void;
}

const PROBES = new Set(['/healthz', '/readyz', '/metrics']);

export function createLogs(level: string, destination: DestinationStream = createBatchedStdout()): Logs {
  const log = pino({ base: null, formatters: { level: (label) => ({ level: label }) } }, destination);
  const audit = log.child({ audit: true });

  function setLevel(next: string): void {
    log.level = next;
    // A quieter log must not lose the record of who changed what.
    audit.level = next === 'silent' ? 'silent' : 'info';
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
      methods: event.methods,
      replayed: event.isReplay || undefined,
      code: problem?.code,
      outcome: problem?.extras.outcome,
      // The details of the caller's own mistakes, and faults, quote what was sent.
      detail: problem && problem.status >= 500 && !problem.extras.fault ? problem.message : undefined,
      stack: (problem?.extras.cause as Error | undefined)?.stack,
      traceId: event.span?.spanContext().traceId,
    };
    const severity = event.status === 500 ? 'error' : event.status > 500 ? 'warn' : 'info';
    if (event.isWrite) audit[severity](line, 'write');
    else log[PROBES.has(event.route) && event.status === 200 ? 'debug' : severity](line, 'request');
  }

  setLevel(level);
  return {
    setLevel,
    record(event) {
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
    },
  };
}

/** One write for each turn of the event loop, where pino would make one for each line. */
function createBatchedStdout(): DestinationStream {
  const stdout = pino.destination({ fd: 1, sync: true });
  let pending = '';
  function flush(): void {
    if (pending) stdout.write(pending);
    pending = '';
  }
  return {
    write(line) {
      if (!pending) setImmediate(flush);
      pending += line;
    },
  };
}
