import { LEDGER_URL, createIdempotencyKey, hasProblemCode, requestJson, GATEWAY_URL } from './client.js';
import type { EntryJson, LedgerForm, ResultsJson, ColumnValues } from './types.js';

/** The response to a dry run, with a function that applies the same rows. */
export interface DryRun extends ResultsJson {
  absent: EntryJson[];
  /** Applies the rows, only once however often it is called. Rejects if the plan has changed since the dry run. */
  apply: () => Promise<ResultsJson>;
}

/** Query parameters. A list repeats its parameter. */
type QueryParameters = Record<string, string | string[]>;

function formatQuery(query: QueryParameters): URLSearchParams {
  return new URLSearchParams(
    Object.entries(query).flatMap(([name, values]) => [values].flat().map((value) => [name, value])),
  );
}

/** Asks the gateway what applying a file or a list of rows would do. Nothing changes until `apply` is called. */
export async function requestDryRun(
  rows: Blob | ColumnValues[],
  options: QueryParameters = {},
): Promise<DryRun> {
  const body = rows instanceof Blob ? rows : new Blob([JSON.stringify(rows)], { type: 'application/json' });
  const post = (query: QueryParameters, headers = {}): Promise<ResultsJson> =>
    requestJson(`${LEDGER_URL}?${formatQuery(query)}`, { method: 'POST', body, headers });
  const key = createIdempotencyKey();
  const dryRun = await post({ ...options, dryRun: 'true' });
  return { absent: [], ...dryRun, apply: () => post({ ...options, planId: dryRun.planId! }, key) };
}

/** Returns the URL of the page's ledger or, if an upstream is named, that of the same ledger on this upstream. */
function ledgerUrl(form: LedgerForm, upstream: string | undefined): string {
  return upstream === undefined ? LEDGER_URL : `${GATEWAY_URL}upstreams/${upstream}${form.path}`;
}

const upstreamOf = ({ isSite }: LedgerForm, entry: EntryJson): string | undefined =>
  isSite ? entry.upstream : undefined;

function keyPath(form: LedgerForm, entry: EntryJson): string {
  return form.key.map((name) => encodeURIComponent(String(entry[name]))).join('/');
}

/**
 * Returns a function that restores all the page's upstreams, or only the named one. It is safe to call again after a
 * failure, because every call sends the same idempotency key.
 */
export function prepareRestore(form: LedgerForm, upstream: string | undefined): () => Promise<ResultsJson> {
  const headers = createIdempotencyKey();
  return async () => {
    const url = `${ledgerUrl(form, upstream)}/restore`;
    const response = await requestJson<ResultsJson>(url, { method: 'POST', headers });
    if (upstream === undefined) return response;
    // Only the site's routes name the upstream in each entry.
    const results = response.results.map((result) => ({ ...result, entry: { ...result.entry, upstream } }));
    return { ...response, results };
  };
}

/** Returns a function that forgets an entry. It is safe to retry, as every call sends the same idempotency key. */
export function prepareForget(form: LedgerForm, entry: EntryJson): () => Promise<unknown> {
  const headers = createIdempotencyKey();
  const url = `${ledgerUrl(form, upstreamOf(form, entry))}/${keyPath(form, entry)}`;
  return () => requestJson(url, { method: 'DELETE', headers });
}

/** Marks removed entries as stopped. An entry that someone else has already marked is not an error. */
export async function confirmStopped(form: LedgerForm, entries: EntryJson[]): Promise<void> {
  for (const entry of entries) {
    const url = `${ledgerUrl(form, upstreamOf(form, entry))}-to-stop/${keyPath(form, entry)}`;
    await requestJson(url, { method: 'DELETE' }).catch((error: unknown) => {
      if (!hasProblemCode(error, 'not-found')) throw error;
    });
  }
}
