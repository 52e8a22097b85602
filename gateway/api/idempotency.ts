import { setTimeout as sleep } from 'node:timers/promises';
import { authorizeReplay, type Clearance, clearanceOf } from '../access/visibility.js';
import type { Upstream } from '../bridge/upstream.js';
import type { UpstreamConfig } from '../config/config.js';
import { Problem, retryAfter, toProblem } from '../problems/problem.js';
import { digest } from '../store/draft.js';
import type { KeyClaim, KeyLimits, KeyState, KeyStore } from '../store/store.js';
import { isObject, type Json } from '../support/json.js';
import { clientLeftProblem } from '../upstream/wire/problems/connection.js';
import { type ApiResponse, type ApiRequest, type Endpoint, withLongBodyAsBytes } from './endpoint.js';
import {
  isShort,
  loadResponse,
  type StoredResponse,
  storeInParts,
  toStoredResponse,
} from './stored-responses.js';

/** A write request that has an Idempotency-Key header. */
export interface KeyedWrite {
  /** The Idempotency-Key header. */
  key: string;
  /** The caller's identity. */
  identity: string;
  endpoint: Endpoint;
  upstream: Upstream;
  /** Every upstream of the configuration. */
  fleet: UpstreamConfig[];
  request: ApiRequest;
}

type StoredWrite = StoredResponse & { appliance?: string; clearance?: Clearance };

const FIRST_POLL_MS = 10;
const MAX_POLL_MS = 200;

/**
 * Runs a write at most once for its idempotency key, and stores the response. A repeated request gets the stored
 * response, and waits for it if the first is still running. `write` must not reject: it returns failures as responses.
 */
export async function writeOnce(
  keyed: KeyedWrite,
  store: KeyStore,
  limits: KeyLimits,
  write: () => Promise<ApiResponse>,
): Promise<ApiResponse> {
  const id = digest([keyed.identity, parseKey(keyed.key)]);
  const fingerprint = fingerprintOf(keyed);
  const timeoutMs = keyed.endpoint.timeoutMs ?? keyed.upstream.config.timeoutMs;
  const deadline = performance.now() + timeoutMs + limits.leaseMs;

  for (let waits = 0; ; waits++) {
    const found = await store.claim(id, fingerprint, limits).catch((error: unknown) => {
      throw storeProblem(toProblem(error));
    });
    if (found.state === 'claimed')
      return record(found, withLongBodyAsBytes(await write()), keyed, store, limits);
    const stored = storedResponseFor(found, fingerprint, keyed);
    if (stored) return replay(stored, keyed, store, limits);

    if (keyed.request.isAbandoned()) throw clientLeftProblem();
    if (performance.now() > deadline) {
      const detail =
        'The first request with this Idempotency-Key is still running. Ask again with the same key.';
      throw new Problem('idempotency-in-progress', detail, { outcome: 'unknown', headers: retryAfter(1) });
    }
    await sleep(Math.min(FIRST_POLL_MS * 2 ** waits, MAX_POLL_MS));
  }
}

/**
 * Changes a problem's outcome from `not-sent` to `unknown` if the request has an idempotency key. A request that is
 * rejected before its key is looked up may be a retry of a write that did run. `store-full` is exempt, because it comes
 * after the lookup.
 */
export function markOutcomeUnknown(problem: Problem, key: unknown): Problem {
  const isDoubtful =
    key !== undefined && problem.extras.outcome === 'not-sent' && problem.code !== 'store-full';
  return isDoubtful ? problem.withOutcome('unknown') : problem;
}

/**
 * Converts a failure of the store into a problem. The outcome is `not-sent` only for `store-full`, where the store has
 * looked the idempotency key up and found it unused.
 */
function storeProblem({ code, message, extras }: Problem): Problem {
  if (code === 'store-full')
    return new Problem(code, message, { outcome: 'not-sent', headers: retryAfter(60_000) });
  const detail = `${message} This attempt was not sent, but an earlier one with this key may have been. Try again with the same key.`;
  return new Problem('store-unavailable', detail, { ...extras, outcome: 'unknown', headers: retryAfter(1) });
}

async function record(
  claim: KeyClaim,
  response: ApiResponse,
  keyed: KeyedWrite,
  store: KeyStore,
  limits: KeyLimits,
): Promise<ApiResponse> {
  if (response.isRepeatable) {
    await claim.release();
    return response;
  }
  const { endpoint, request, fleet } = keyed;
  const appliance = applianceOf(keyed.upstream);
  const clearance = endpoint.isFilteredByScope
    ? clearanceOf(request.caller, endpoint.scopes, fleet)
    : undefined;
  const stored = isShort(response)
    ? toStoredResponse(response)
    : await storeInParts(response, store, limits, request);
  await claim.finish(JSON.stringify({ ...stored, appliance, clearance }));
  return response;
}

/**
 * Returns the stored response, or undefined while the first request is still running. Throws if it cannot be replayed.
 */
function storedResponseFor(
  found: Exclude<KeyState, KeyClaim>,
  fingerprint: string,
  { upstream, request, fleet }: KeyedWrite,
): StoredResponse | undefined {
  if (found.state === 'full') {
    const detail = 'The key store is full (idempotency.maxRecords, maxBytes) until older keys expire.';
    throw storeProblem(new Problem('store-full', detail));
  }
  if (found.fingerprint !== fingerprint) {
    throw new Problem(
      'idempotency-key-reused',
      'This Idempotency-Key was used for another request. Make a new key.',
    );
  }
  if (found.state === 'interrupted') {
    const detail =
      'The gateway that held this key stopped mid-call. Check whether the write ran before using a new key.';
    throw new Problem('idempotency-interrupted', detail, { outcome: 'unknown' });
  }
  if (found.state !== 'answered') return undefined;
  const { appliance: answeredBy, clearance, ...stored } = JSON.parse(found.answer) as StoredWrite;
  if (clearance) authorizeReplay(request.caller, clearance, fleet);
  if (answeredBy !== undefined && answeredBy !== applianceOf(upstream)) {
    const detail = 'This Idempotency-Key was used while the upstream had another URL. Make a new key.';
    throw new Problem('idempotency-key-reused', detail);
  }
  return stored;
}

async function replay(
  stored: StoredResponse,
  { request }: KeyedWrite,
  store: KeyStore,
  limits: KeyLimits,
): Promise<ApiResponse> {
  const first = await loadResponse(stored, store, limits, request).catch((error: unknown) => {
    const problem = toProblem(error);
    throw problem.code.startsWith('store-')
      ? storeProblem(new Problem('store-unavailable', problem.message))
      : problem;
  });
  return { ...first, headers: { ...first.headers, 'Idempotency-Replayed': 'true' }, isReplay: true };
}

/** The IETF draft quotes the key, and most clients do not. */
function parseKey(header: string): string {
  const key = header.replace(/^"(.*)"$/, '$1');
  if (/^[\x20-\x7e]{1,255}$/.test(key)) return key;
  throw new Problem(
    'malformed-request',
    'Idempotency-Key must be 1 to 255 ASCII characters, such as a UUID.',
  );
}

/**
 * Returns a digest of the URL for the upstream "default", because that name stands for whatever NMM_URL points to. The
 * digest is stored with the response. It is not part of the fingerprint, which must still match older records.
 */
function applianceOf({ config }: Upstream): string | undefined {
  return config.name === 'default' ? digest([config.url]) : undefined;
}

/**
 * Hashes a request, to detect an idempotency key that is reused for a different one. Whitespace and the order of
 * members are ignored. The hash is stored, so it must not change between releases.
 */
function fingerprintOf({ endpoint, upstream, request }: KeyedWrite): string {
  const { pathValues, query, body, isTyped } = request;
  const route = endpoint.path.replace(/^\/upstreams\/(?!-\/)[^/]+/, '');
  const given = sortMembers([Object.fromEntries(query), body?.value ?? {}]);
  return digest([upstream.config.name, endpoint.verb, route, [...pathValues.values()], isTyped, given]);
}

function sortMembers(json: Json): Json {
  if (Array.isArray(json)) return json.map(sortMembers);
  if (!isObject(json)) return json;
  const names = Object.keys(json).sort();
  return Object.fromEntries(names.map((name) => [name, sortMembers(json[name]!)]));
}
