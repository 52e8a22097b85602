import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { entriesOf, named, resultsOf, runWithAppliance } from '../support/appliance.js';
import { eventually } from '../support/client.js';

const NUMBERS = Array.from({ length: 120 }, (_, index) => index + 1);

/** A restore that is far enough along for its entries to be recorded in batches. `intercept` gets the 100th call. */
async function startRestore(intercept) {
  const { appliance, peer, gateway } = await runWithAppliance();
  await gateway.post(
    '/lineup',
    NUMBERS.map((number) => named(number)),
  );
  appliance.reboot();
  const channels = [];
  peer.handler = (call) => {
    channels.push(call.params[2]);
    return channels.length === 100 ? intercept(() => appliance.handle(call)) : appliance.handle(call);
  };
  return { appliance, gateway, channels, restored: gateway.post('/lineup/restore') };
}

test('a long restore sends each entry once, in order', async () => {
  const { gateway, channels, restored } = await startRestore((answer) => answer());
  expect(resultsOf(await restored)).toEqual(NUMBERS.map(() => 'created'));
  expect([channels, (await entriesOf(gateway)).map(({ id }) => id)]).toEqual([NUMBERS, NUMBERS]);
});

test('while one call of a restore hangs, later entries can still be changed or forgotten', async () => {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  const { appliance, gateway, channels, restored } = await startRestore((answer) => held.then(answer));
  await eventually(() => expect(channels).toHaveLength(100));
  await gateway.send('DELETE', '/lineup/239.1.1.101/1234');
  await gateway.post('/lineup', [named(102, { channel: 900, card: 7 })]);
  await sleep(150);
  release();
  await restored;
  expect(channels.slice(99)).toEqual([100, 900, 900, ...NUMBERS.slice(102)]);
  expect(appliance.streams.size).toBe(118);
});

test('after a refused login, the rest of a long restore makes no call', async () => {
  const { channels, restored } = await startRestore(() => (res) => res.writeHead(401).end());
  expect(resultsOf(await restored)).toEqual(NUMBERS.map((number) => (number < 100 ? 'created' : 'failed')));
  expect(channels).toHaveLength(100);
});
