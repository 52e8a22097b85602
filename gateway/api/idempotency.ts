import { setTimeout as sleep } from 'node:timers/promises';
import { authorizeReplay, type Clearance, clearanceOf } from '../access/visibility.js';
import type { Upstream } from '../bridge/upstream.js';
import type { UpstreamConfig } from '../config/config.js';
import { Problem, retryAfter, toProblem } from '../problems/problem.js';
import { digest } from '../store/draft.js';
import type { Claim, KeyLimits, KeyState, KeyStore } from '../store/store.js';
import { isObject, type Json } from '../support/json.js';
import { clientLeftProblem } from '../upstream/wire/problems/connection.js';
import { type Answer, type ApiRequest, type Endpoint, withLongBodyAsBytes } from './endpoint.js';
import { isShort, loadAnswer, type StoredAnswer, storeInParts, toStoredAnswer } from './stored-answers.js';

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

type KeyRecord = StoredAnswer & { appliance?: string; clearance?: Clearance };

const FIRST_POLL_MS = 10;
const LAST_POLL_MS = 200;

/** Runs a write unless its key has run already. `write` gives failures as answers, and never rejects. */
export async function writeOnce(
  keyed: KeyedWrite,
  store: KeyStore,
  limits: KeyLimits,
  write: () => Promise<Answer>,
): Promise<Answer> {
  const id = digest([keyed.identity, parseKey(keyed.key)]);
  const fingerprint = fingerprintOf(keyed);
  const timeoutMs = keyed.endpoint.timeoutMs ?? keyed.upstream.config.timeoutMs;
  const patience = performance.now() + timeoutMs + limits.leaseMs;

  for (let waits = 0; ; waits++) {
    const found = await store.claim(id, fingerprint, limits).catch((error: unknown) => {
      throw storeProblem(toProblem(error));
    });
    if (found.state === 'claimed')
      return record(found, withLongBodyAsBytes(await write()), keyed, store, limits);
    const stored = storedAnswerFor(found, fingerprint, keyed);
    if (stored) return replay(stored, keyed, store, limits);

    if (keyed.request.isAbandoned()) throw clientLeftProblem();
    if (performance.now() > patience) {
      const detail =
        'The first request with this Idempotency-Key is still running. Ask again with the same key.';
      throw new Problem('idempotency-in-progress', detail, { outcome: 'unknown', headers: retryAfter(1) });
    }
    await sleep(Math.min(FIRST_POLL_MS * 2 ** waits, LAST_POLL_MS));
  }
}

/**
 * A keyed request that is turned away before its key is looked up may be a retry, whose first try ran.
 * Only `store-full` comes after the look-up.
 */
export function doubtIfKeyed(problem: Problem, key: unknown): Problem {
  const isDoubtful =
    key !== undefined && problem.extras.outcome === 'not-sent' && problem.code !== 'store-full';
  return isDoubtful ? problem.withOutcome('unknown') : problem;
}

/** Only a store that has looked the key up, and found it free, can tell that no earlier try ran. */
function storeProblem({ code, message, extras }: Problem): Problem {
  if (code === 'store-full')
    return new Problem(code, message, { outcome: 'not-sent', headers: retryAfter(60_000) });
  const detail = `${message} This try was not sent, but an earlier one with this key may have been. Try again with the same key.`;
  return new Problem('store-unavailable', detail, { ...extras, outcome: 'unknown', headers: retryAfter(1) });
}

async function record(
  claim: Claim,
  answer: Answer,
  keyed: KeyedWrite,
  store: KeyStore,
  limits: KeyLimits,
): Promise<Answer> {
  if (answer.isRepeatable) {
    await claim.release();
    return answer;
  }
  const { endpoint, request, fleet } = keyed;
  const appliance = applianceOf(keyed.upstream);
  const clearance = endpoint.isFilteredByScope
    ? clearanceOf(request.caller, endpoint.scopes, fleet)
    : undefined;
  const stored = isShort(answer)
    ? toStoredAnswer(answer)
    : await storeInParts(answer, store, limits, request);
  await claim.finish(JSON.stringify({ ...stored, appliance, clearance }));
  return answer;
}

/** Gives nothing while the first request is still running. */
function storedAnswerFor(
  found: Exclude<KeyState, Claim>,
  fingerprint: string,
  { upstream, request, fleet }: KeyedWrite,
): StoredAnswer | undefined {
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
  const { appliance: answeredBy, clearance, ...stored } = JSON.parse(found.answer) as KeyRecord;
  if (clearance) authorizeReplay(request.caller, clearance, fleet);
  if (answeredBy !== undefined && answeredBy !== applianceOf(upstream)) {
    const detail = 'This Idempotency-Key was used while the upstream had another URL. Make a new key.';
    throw new Problem('idempotency-key-reused', detail);
  }
  return stored;
}

async function replay(
  stored: StoredAnswer,
  { request }: KeyedWrite,
  store: KeyStore,
  limits: KeyLimits,
): Promise<Answer> {
  const first = await loadAnswer(stored, store, limits, request).catch((error: unknown) => {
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
 * "default" names whatever NMM_URL points to, so that upstream is known by its URL. This goes with the answer and not
 * into the fingerprint, which records without it must still match.
 */
function applianceOf({ config }: Upstream): string | undefined {
  return config.name === 'default' ? digest([config.url]) : undefined;
}

/** Stored, so it must not change between releases. Spacing and the order of members do not count. */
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
