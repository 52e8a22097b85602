import type { Target } from '../bridge/target.js';
import type { Config } from '../config/config.js';
import { createDocument } from '../openapi/document.js';
import { Problem } from '../problems/problem.js';
import type { Metrics } from '../telemetry/metrics.js';
import { type Answer, type Endpoint, jsonAnswer } from './endpoint.js';
import { listProblems, showProblem } from './problem-pages.js';

export interface Rejection {
  at: string;
  mistakes: string[];
}

/** What the admin routes may do to the running gateway. */
export interface Controls {
  /** Gives the reasons if the new configuration is rejected. */
  reload(): Promise<Rejection | undefined>;
  status(): { loadedAt: string; lastRejected: Rejection | null };
}

/** The routes about the gateway itself. */
export function createServiceEndpoints(
  config: Config,
  targets: Target[],
  metrics: Metrics,
  controls: Controls,
): Endpoint[] {
  async function showDocument(): Promise<Answer> {
    await Promise.all(targets.map(({ discovery }) => discovery.firstRound()));
    const upstreams = targets.map((target) => ({ ...target.config, methods: target.exposedMethods() }));
    return jsonAnswer(createDocument(upstreams, config.auth));
  }

  async function showMetrics(): Promise<Answer> {
    const loads = targets.map(({ config: { name }, upstream, feeds }) => {
      const { inFlight, queued, breaker } = upstream.load();
      return { name, inFlight, queued, breakerOpen: breaker !== 'closed', watchers: feeds.countWatchers() };
    });
    return { status: 200, type: metrics.contentType, body: await metrics.render(loads) };
  }

  async function reload(): Promise<Answer> {
    const rejection = await controls.reload();
    if (!rejection) return jsonAnswer({ status: 'reloaded' });
    throw new Problem(
      'invalid-config',
      `The old configuration keeps serving. ${rejection.mistakes.join(' ')}`,
    );
  }

  const showConfig = (): Answer => jsonAnswer({ config: config.redacted, ...controls.status() });
  return [
    { verb: 'GET', path: '/healthz', scopes: [], handle: () => jsonAnswer({ status: 'ok' }) },
    { verb: 'GET', path: '/openapi.json', scopes: [], handle: showDocument },
    { verb: 'GET', path: '/problems', scopes: [], handle: listProblems },
    { verb: 'GET', path: '/problems/{code}', scopes: [], handle: showProblem },
    { verb: 'GET', path: '/metrics', scopes: ['read', 'admin'], handle: showMetrics },
    { verb: 'GET', path: '/admin/config', scopes: ['admin'], handle: showConfig },
    { verb: 'POST', path: '/admin/reload', scopes: ['admin'], handle: reload },
  ];
}
