import { BASE, createIdempotencyKey, hasCode, requestJson, ROOT } from './client.js';
import type { Entry, Form, Results, Values } from './types.js';

/** A dry run's answer, and the means to carry it out. */
export interface Plan extends Results {
  absent: Entry[];
  /** However often it is called, the gateway applies the rows once. It refuses if the plan has changed. */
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
  const dryRun = await post({ ...options, dryRun: 'true' });
  return { absent: [], ...dryRun, apply: () => post({ ...options, planId: dryRun.planId! }, key) };
}

/** The address of the page's ledger, or on a site's page that of the upstream with this name. */
function ledgerUrl(form: Form, upstream: string | undefined): string {
  return upstream === undefined ? BASE : `${ROOT}upstreams/${upstream}${form.path}`;
}

const upstreamOf = ({ isSite }: Form, entry: Entry): string | undefined =>
  isSite ? entry.upstream : undefined;

function keyPath(form: Form, entry: Entry): string {
  return form.key.map((name) => encodeURIComponent(String(entry[name]))).join('/');
}

/** Restores all that the page shows, or one upstream of a site. */
export function prepareRestore(form: Form, upstream: string | undefined): () => Promise<Results> {
  const headers = createIdempotencyKey();
  return async () => {
    const url = `${ledgerUrl(form, upstream)}/restore`;
    const answer = await requestJson<Results>(url, { method: 'POST', headers });
    if (upstream === undefined) return answer;
    // Only the site's routes name the upstream in each entry.
    const results = answer.results.map((result) => ({ ...result, entry: { ...result.entry, upstream } }));
    return { ...answer, results };
  };
}

export function prepareForget(form: Form, entry: Entry): () => Promise<unknown> {
  const headers = createIdempotencyKey();
  const url = `${ledgerUrl(form, upstreamOf(form, entry))}/${keyPath(form, entry)}`;
  return () => requestJson(url, { method: 'DELETE', headers });
}

/** Ticks entries off the list to stop. It is no error if someone else was quicker. */
export async function confirmStopped(form: Form, entries: Entry[]): Promise<void> {
  for (const entry of entries) {
    const url = `${ledgerUrl(form, upstreamOf(form, entry))}-to-stop/${keyPath(form, entry)}`;
    await requestJson(url, { method: 'DELETE' }).catch((error: unknown) => {
      if (!hasCode(error, 'not-found')) throw error;
    });
  }
}
