import { setTimeout as sleep } from 'node:timers/promises';
import { authorizeReplay, type Clearance, clearanceOf } from '../access/visibility.js';
import type { Upstream } from '../bridge/upstream.js';
import type { UpstreamConfig } from '../config/config.js';
import { Problem, retryAfter, toProblem } from '../problems/problem.js';
import { digest } from '../store/draft.js';
import type { Claim, KeyLimits, KeyState, KeyStore } from '../store/store.js';
import { isObject, type Json } from '../support/json.js';
import { clientLeftProblem } from '../upstream/wire/problems/connection.js';
import type { Answer, ApiRequest, Endpoint } from './endpoint.js';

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

type StoredAnswer = Answer & { appliance?: string; base64?: string; clearance?: Clearance };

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
    if (found.state === 'claimed') return record(found, await write(), keyed);
    const answer = answerFor(found, fingerprint, keyed);
    if (answer) return answer;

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

async function record(claim: Claim, answer: Answer, keyed: KeyedWrite): Promise<Answer> {
  const { endpoint, request, fleet } = keyed;
  const appliance = applianceOf(keyed.upstream);
  const clearance = endpoint.isFilteredByScope
    ? clearanceOf(request.caller, endpoint.scopes, fleet)
    : undefined;
  const { status, type, headers, body } = answer;
  const kept = typeof body === 'string' ? { body } : { body: '', base64: body.toString('base64') };
  await (answer.isRepeatable
    ? claim.release()
    : claim.finish(JSON.stringify({ status, type, headers, ...kept, appliance, clearance })));
  return answer;
}

/** Gives nothing while the first request is still running. */
function answerFor(
  found: Exclude<KeyState, Claim>,
  fingerprint: string,
  { upstream, request, fleet }: KeyedWrite,
): Answer | undefined {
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
  const { appliance: answeredBy, base64, clearance, ...first } = JSON.parse(found.answer) as StoredAnswer;
  if (clearance) authorizeReplay(request.caller, clearance, fleet);
  if (answeredBy !== undefined && answeredBy !== applianceOf(upstream)) {
    const detail = 'This Idempotency-Key was used while the upstream had another URL. Make a new key.';
    throw new Problem('idempotency-key-reused', detail);
  }
  if (base64 !== undefined) first.body = Buffer.from(base64, 'base64');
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
