import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually } from '../../support/client.js';
import { BEHAVIOURS, CALLERS, FULL, MARKERS, OUTSIDER, requestsFor, runMarkedSite } from './marked-site.js';

// Every endpoint in the router's list is called by every caller, so a new endpoint is covered as soon as it exists.

/** The markers that must not be in this caller's answer from this endpoint. */
function forbiddenMarkers(scopes, endpoint) {
  const mayUse = scopes.includes('wellness');
  // The manual says that the public OpenAPI document names every upstream.
  const maySee = mayUse || scopes.includes('admin') || endpoint.path === '/openapi.json';
  // A restore reports on each entry that it sends.
  const mayRead = scopes.includes('read') || endpoint.path.endsWith('/restore');
  return [
    MARKERS.secret,
    !mayUse && MARKERS.restrictedData,
    !maySee && MARKERS.restrictedName,
    !mayRead && MARKERS.otherEntry,
  ].filter(Boolean);
}

function findLeaks(text, markers) {
  return markers.flatMap(
    (marker) => new RegExp(`.{0,100}(?:${marker.source}).{0,60}`, 'i').exec(text)?.[0] ?? [],
  );
}

/** For each endpoint and query, the first sample request that is accepted from a caller with every scope. */
async function findWorkingRequests(site) {
  const working = [];
  for (const endpoint of site.endpoints) {
    for (const request of requestsFor(endpoint)) {
      if (working.some(({ verb, path }) => verb === request.verb && path === request.path)) continue;
      if (request.verb === 'DELETE') await site.seed();
      if ((await site.send(request, FULL)).status < 300) working.push(request);
    }
  }
  return working;
}

/** Gives the text of each answer to a request: as it is, as a replay, and as an event stream. */
async function* answersTo(site, request, scopes, idempotencyKey) {
  const ask = async (headers?) => {
    const answer = await site.send(request, scopes, headers);
    return JSON.stringify(answer.headers) + answer.text;
  };
  if (request.verb !== 'GET') yield ask({ 'idempotency-key': idempotencyKey });
  // The caller with every scope has just made the stored answer, and now gets it replayed.
  yield ask(request.verb !== 'GET' && scopes === FULL ? { 'idempotency-key': idempotencyKey } : {});
  if (request.endpoint.watch) yield site.watch(request, scopes);
}

test('no endpoint shows a secret, or what a caller lacks the scope for, and no log or store holds a secret', async () => {
  const site = await runMarkedSite();
  const leaks = new Set();
  let shownToFull = '';

  async function search(request, callers) {
    const idempotencyKey = randomUUID();
    // The caller with every scope goes first, so that the others meet its cached and stored answers.
    for (const scopes of [FULL, ...callers]) {
      if (request.isDestructive) await site.seed();
      for await (const text of answersTo(site, request, scopes, idempotencyKey)) {
        if (scopes === FULL) shownToFull += text;
        // A problem repeats the path that the caller typed.
        const told = text.replaceAll(request.path.split('?')[0], '');
        for (const leak of findLeaks(told, forbiddenMarkers(scopes ?? [], request.endpoint)))
          leaks.add(`${request.verb} ${request.path} as [${scopes}]: ${leak}`);
      }
    }
  }

  // Only an empty ledger has the notice of an unclaimed one.
  for (const request of site.endpoints.flatMap(requestsFor))
    if (request.verb === 'GET' || request.path.endsWith('?dryRun=true')) await search(request, CALLERS);

  await site.seed();
  const working = await findWorkingRequests(site);
  const unreached = site.endpoints.filter((endpoint) => !working.some((each) => each.endpoint === endpoint));
  expect(
    unreached.map(({ verb, path }) => `${verb} ${path}`),
    'Add a sample request to marked-site.ts',
  ).toEqual([]);

  // Writes go first, so that the reads find the failures that those have left.
  const rank = ({ isDestructive, verb }) => (isDestructive ? 0 : verb === 'GET' ? 2 : 1);
  working.sort((a, b) => rank(a) - rank(b));
  for (const behaviour of Object.keys(BEHAVIOURS)) {
    const isFailing = behaviour !== 'accepts';
    site.behave(behaviour);
    for (const [index, request] of working.entries()) {
      if (working[index - 1]?.isDestructive) await site.seed();
      if (!isFailing) await search(request, CALLERS);
      else if (!request.isDestructive) await search(request, [OUTSIDER]);
    }
  }
  expect([...leaks].slice(0, 30)).toEqual([]);

  // The search means something only if the markers and the server's quotations did reach the answers.
  for (const marker of [MARKERS.restrictedName, MARKERS.restrictedData, MARKERS.otherEntry])
    expect(marker.test(shownToFull), marker.source).toBe(true);
  for (const part of site.expectedParts) expect(part.test(shownToFull), part.source).toBe(true);

  await eventually(() => expect(site.gateway.logs.some(({ audit }) => audit)).toBe(true));
  await site.gateway.close();
  const stored = readdirSync(site.storeFolder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'latin1'))
    .join();
  expect(stored.includes('You sent')).toBe(true);
  for (const text of [stored, JSON.stringify(site.gateway.logs)])
    expect(MARKERS.secret.test(text) && findLeaks(text, [MARKERS.secret])).toBe(false);
}, 300_000);
