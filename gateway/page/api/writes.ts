import { BASE, createIdempotencyKey, requestJson, ROOT } from './client.js';
import type { Entry, Form, Results, Values } from './types.js';

/** A dry run's answer, and the means to carry it out. */
export interface Plan extends Results {
  absent: Entry[];
  /** However often it is called, the gateway applies the rows once. */
  apply: () => Promise<Results>;
}

/** Query parameters. A list repeats its parameter. */
type Query = Record<string, string | string[]>;

function formatQuery(query: Query): URLSearchParams {
  return new URLSearchParams(
    Object.entries(query).flatMap(([name, values]) => [values].flat().map((value) => [name, value])),
  );
}

export async function makePlan(rows: Blob | Values[], options: Query = {}): Promise<Plan> {
  const body = rows instanceof Blob ? rows : new Blob([JSON.stringify(rows)], { type: 'application/json' });
  const post = (query: Query, headers = {}): Promise<Results> =>
    requestJson(`${BASE}?${formatQuery(query)}`, { method: 'POST', body, headers });
  const key = createIdempotencyKey();
  return { absent: [], ...(await post({ ...options, dryRun: 'true' })), apply: () => post(options, key) };
}

export function prepareRestore(): () => Promise<Results> {
  const headers = createIdempotencyKey();
  return () => requestJson(`${BASE}/restore`, { method: 'POST', headers });
}

export function prepareForget(form: Form, entry: Entry): () => Promise<unknown> {
  const ledger = form.isSite ? `${ROOT}upstreams/${entry.upstream}${form.path}` : BASE;
  const key = form.key.map((name) => encodeURIComponent(String(entry[name])));
  const headers = createIdempotencyKey();
  return () => requestJson([ledger, ...key].join('/'), { method: 'DELETE', headers });
}
