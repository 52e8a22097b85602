import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { memoryBudget } from '../memory/budget.js';
import type { Emit } from './events.js';

/** The current load of one upstream, for its gauges. */
interface UpstreamLoad {
  name: string;
  inFlight: number;
  queued: number;
  watchers: number;
  breakerOpen: boolean;
}

/**
 * The values of one ledger's gauges: how many entries are in each state, and a count for each kind of issue that an
 * operator has to act on (the ledger's attention list).
 */
export interface LedgerCounts {
  upstream: string;
  ledger: string;
  byState: [state: string, count: number][];
  byAttentionKind: [kind: string, count: number][];
}

/** The gateway's Prometheus metrics. */
export interface Metrics {
  record: Emit;
  contentType: string;
  /** Sets the gauges from the arguments, and returns all metrics in Prometheus's text format. */
  render(loads: UpstreamLoad[], ledgers: LedgerCounts[]): Promise<string>;
}

type MetricOptions = { name: string; help: string; labelNames: string[]; registers: Registry[] };

const BUCKETS = [0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 10];

// Shared, because these install observers that last as long as the process.
let processMetrics: Registry | undefined;

/**
 * Creates the metrics of one gateway. To bound the number of series, no label takes its value from a request: routes
 * are templates, and method names are omitted.
 */
export function createMetrics(): Metrics {
  if (!processMetrics) {
    processMetrics = new Registry();
    collectDefaultMetrics({ register: processMetrics });
  }
  const registry = Registry.merge([processMetrics]);
  const describe = (name: string, help: string, labelNames: string[]): MetricOptions => ({
    name: `nmm_gateway_${name}`,
    help,
    labelNames,
    registers: [registry],
  });
  const counter = (name: string, help: string, labels: string[]): Counter =>
    new Counter(describe(name, help, labels));
  const gauge = (name: string, help: string): Gauge => new Gauge(describe(name, help, ['upstream']));
  const histogram = (name: string, help: string, labels: string[]): Histogram =>
    new Histogram({ ...describe(name, help, labels), buckets: BUCKETS });

  const requests = histogram('request_duration_seconds', 'HTTP requests', ['verb', 'route', 'status']);
  const calls = histogram('call_duration_seconds', 'XML-RPC attempts', ['upstream', 'result']);
  const problems = counter('problems_total', 'Error responses', ['code']);
  const replays = counter('replays_total', 'Responses replayed for an Idempotency-Key', []);
  const reads = counter('reads_total', 'Reads, by where the result came from', ['upstream', 'source']);
  const handshakes = counter('tls_handshakes_total', 'TLS handshakes', ['upstream', 'resumed']);
  const reloads = counter('reloads_total', 'Reloads of the configuration', ['result']);
  const droppedLines = counter('log_lines_dropped_total', 'Log lines that standard output did not take', []);
  const ledgerEntries = new Gauge(
    describe('ledger_entries', 'Entries of a ledger', ['upstream', 'ledger', 'state']),
  );
  const ledgerAttention = new Gauge(
    describe('ledger_attention', 'Entries that need attention, or 1 if the upstream itself does', [
      'upstream',
      'ledger',
      'kind',
    ]),
  );
  const gauges = [
    [gauge('calls_in_flight', 'Calls in flight'), 'inFlight'],
    [gauge('calls_queued', 'Calls waiting in the queue'), 'queued'],
    [gauge('watchers', 'Open event streams'), 'watchers'],
    [gauge('breaker_open', '1 while the breaker is open'), 'breakerOpen'],
  ] as const;
  const memoryGauges = [
    [new Gauge(describe('memory_limit_bytes', 'The size of the memory budget', [])), 'limit'],
    [
      new Gauge(describe('memory_reserved_bytes', 'The part of the memory budget that is in use', [])),
      'used',
    ],
    [new Gauge(describe('memory_waiting', 'Requests and replies that wait for memory', [])), 'waiting'],
  ] as const;

  return {
    contentType: registry.contentType,
    record(event) {
      switch (event.kind) {
        case 'request':
          requests.observe(
            { verb: event.verb, route: event.route, status: event.status },
            event.durationMs / 1000,
          );
          if (event.problem) problems.inc({ code: event.problem.code });
          if (event.isReplay) replays.inc();
          break;
        case 'refusal':
          problems.inc({ code: event.problem.code });
          break;
        case 'call':
          calls.observe({ upstream: event.upstream, result: event.result }, event.durationMs / 1000);
          break;
        case 'read':
          reads.inc({ upstream: event.upstream, source: event.source });
          break;
        case 'handshake':
          handshakes.inc({ upstream: event.upstream, resumed: String(event.resumed) });
          break;
        case 'line-dropped':
          droppedLines.inc();
          break;
        case 'reload':
          reloads.inc({ result: event.rejection ? 'rejected' : 'applied' });
      }
    },
    render(loads, ledgers) {
      const usage = memoryBudget.usage();
      for (const [metric, field] of memoryGauges) metric.set(usage[field]);
      ledgerEntries.reset();
      ledgerAttention.reset();
      for (const { byState, byAttentionKind, ...labels } of ledgers) {
        for (const [state, count] of byState) ledgerEntries.set({ ...labels, state }, count);
        for (const [kind, count] of byAttentionKind) ledgerAttention.set({ ...labels, kind }, count);
      }
      for (const [metric, field] of gauges) {
        metric.reset();
        for (const load of loads) metric.set({ upstream: load.name }, Number(load[field]));
      }
      return registry.metrics();
    },
  };
}
