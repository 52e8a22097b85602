import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createRandom, SEED } from '../../support/arbitraries.js';
import { expectProblem, STREAM } from '../../support/client.js';
import { scratchFolder } from '../../support/files.js';
import { createCertificate, cutOff, raw, replyXml, reset, silence, startPeer } from '../../support/peer.js';
import { serveCli } from '../../support/processes.js';

const WRITES = 2000;
const CLIENTS = 16;
const MAX_ATTEMPTS = 200;

test(
  `${WRITES} keyed writes through resets, stalls, cut-offs, restarts and reloads`,
  { timeout: 300_000 },
  async () => {
    // Each write's fate is drawn beforehand, so the seed fixes it whatever the timing.
    const random = createRandom(SEED);
    const plans = Array.from({ length: WRITES }, () => ({ appliance: random(), client: random() }));

    // This appliance refuses no duplicate, so a second execution would show.
    const executions = new Map();
    let lastId = 0;
    const certificate = await createCertificate();
    const peer = await startPeer(({ method, params }) => {
      if (method !== 'rpc_createCorporateStream') return 1;
      const index = Number(params[6]);
      const fate = plans[index].appliance;
      if (fate < 0.03) return reset;
      const id = ++lastId;
      executions.set(index, [...(executions.get(index) ?? []), id]);
      if (fate < 0.06) return reset;
      if (fate < 0.09) return cutOff;
      if (fate < 0.1) return silence;
      return raw(replyXml(`<i4>${id}</i4>`), 200, fate < 0.55 ? { connection: 'close' } : {});
    }, certificate);

    const folder = scratchFolder();
    const save = (generation) =>
      folder.write('g.yaml', {
        upstreams: {
          tv: {
            url: peer.url,
            password: `generation-${generation}`,
            tls: { fingerprint: certificate.fingerprint },
            concurrency: generation % 5 === 4 ? 'broken' : 4 + (generation % 3),
            timeoutMs: 600,
            breaker: { openMs: 50 },
          },
        },
      });
    const gateway = await serveCli(['serve', '--config', save(0)]);

    const outcomes = { created: 0, replayed: 0, unknown: 0, 'not-sent': 0 };
    function audit(index, response) {
      if (response.headers['idempotency-replayed']) outcomes.replayed++;
      if (response.status === 201) {
        expect(executions.get(index)).toEqual([response.body.id]);
        return void outcomes.created++;
      }
      const { outcome } = expectProblem(response, response.status, response.body.code);
      expect(['not-sent', 'unknown']).toContain(outcome);
      if (outcome === 'not-sent') expect(executions.get(index)).toBeUndefined();
      outcomes[outcome]++;
    }

    async function write(index) {
      const send = (init?) =>
        gateway.post(
          '/streams',
          { ...STREAM, netsinkLocation: `${index}` },
          { 'idempotency-key': `write-${index}` },
          init,
        );
      const habit = plans[index].client;
      if (habit < 0.1)
        await send({ signal: AbortSignal.timeout(Math.ceil(habit * 100)) }).catch(() => undefined);
      const twin = habit > 0.9 ? send() : undefined;
      let response;
      for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        response = await send();
        // A twin may take the freed key before this answer is read, so only a lone client can judge "not-sent".
        if (!twin || response.body.outcome !== 'not-sent') audit(index, response);
        if (response.body.outcome !== 'not-sent') break;
        await sleep(20);
      }
      await twin;
      expect(response.body.outcome).not.toBe('not-sent');
      if (response.status !== 201) expect((await send()).text).toBe(response.text);
    }

    async function disturb(index) {
      if (index % 50 === 25) {
        save((index - 25) / 50 + 1);
        gateway.child.kill('SIGHUP');
      }
      if (index % 400 === 200) {
        peer.stop();
        await sleep(400);
        await peer.start();
      }
    }

    let next = 0;
    async function client() {
      for (let index = next++; index < WRITES; index = next++) {
        await disturb(index);
        await write(index);
      }
    }
    await Promise.all(Array.from({ length: CLIENTS }, client));

    expect([...executions].filter(([, ids]) => ids.length > 1)).toEqual([]);
    expect(outcomes.created + outcomes.unknown).toBe(WRITES);
    for (const count of Object.values(outcomes)) expect(count).toBeGreaterThan(10);
    expect(gateway.stdout).toMatch(/configuration reloaded[^]*reload rejected/);
    gateway.child.kill('SIGTERM');
    expect([await gateway.exited, gateway.stderr]).toEqual([0, '']);
    console.log('Answers under faults:', outcomes);
  },
);
