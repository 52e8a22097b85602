import { expect, test } from 'vitest';
import { channel, entriesOf, resultsOf, runWithAppliance, warningsOf } from '../support/appliance.js';
import { expectProblem, pointersOf } from '../support/client.js';

const row = (number, more = {}) => channel(number, { channel: number, ...more });
const rowsUpTo = (count) => Array.from({ length: count }, (_, index) => row(index + 1));

test('a dry run and the apply give the same plan, and a corrected row is known', async () => {
  const { gateway } = await runWithAppliance();
  await gateway.post('/lineup', [row(1, { name: 'One' }), row(2, { card: 2 }), row(3, { name: 'Three' })]);
  const rows = [row(1, { name: 'Eins', number: 1 }), row(2), row(4, { number: 1 })];
  const [dry, real] = [
    await gateway.post('/lineup?dryRun&prune', rows),
    await gateway.post('/lineup?prune', rows),
  ];
  expect([resultsOf(dry), resultsOf(real)]).toEqual([
    ['known', 'known', 'new'],
    ['present', 'created', 'created'],
  ]);
  for (const response of [dry, real]) {
    expect(response.body.results.map(({ changes }) => changes)).toEqual([
      [
        { field: 'name', from: 'One', to: 'Eins' },
        { field: 'number', from: null, to: 1 },
      ],
      [{ field: 'card', from: 2, to: 0 }],
      [],
    ]);
    expect(response.body).toMatchObject({ absent: [{ name: 'Three', id: 2 }], pruned: response === real });
    expect(warningsOf(response)).toEqual([
      'Row 1 and row 3 have the same number 1.',
      expect.stringMatching(/stop these.*239.1.1.3 1234 Three/),
    ]);
  }
  expect((await entriesOf(gateway)).map((entry) => entry.channel)).toEqual([1, 4, 2]);
});

test('a prune of everything is refused, and one of over 30% needs force, in a dry run too', async () => {
  const { peer, gateway } = await runWithAppliance({}, { limits: { ledgerEntries: 10 } });
  await gateway.post('/lineup', rowsUpTo(10));
  for (const dry of ['&dryRun', '']) {
    expect(
      expectProblem(await gateway.post(`/lineup?prune&force${dry}`, []), 422, 'validation-failed').detail,
    ).toContain('no rows');
    expect(pointersOf(await gateway.post(`/lineup?prune${dry}`, rowsUpTo(6)))).toEqual(['/force']);
    expectProblem(await gateway.post(`/lineup?force${dry}`, [row(11)]), 503, 'store-full');
    expect(
      resultsOf(await gateway.post(`/lineup?force${dry}`, [row(1, { netsinkLocation: 'x'.repeat(9000) })])),
    ).toEqual(['failed']);
  }
  expect([peer.calls.length, (await entriesOf(gateway)).length]).toEqual([10, 10]);
  // The prune makes the room for the new row.
  expect((await gateway.post('/lineup?prune', [...rowsUpTo(7), row(11)])).body.absent).toHaveLength(3);
  await gateway.post('/lineup?prune=true', rowsUpTo(1));
  expect(await entriesOf(gateway)).toHaveLength(1);
});

test('warnings name their rows and entries, and stop nothing', async () => {
  const { gateway } = await runWithAppliance();
  await gateway.post('/lineup', [row(1, { name: 'One' }), row(2, { number: 5 }), row(3, { number: 5 })]);
  const response = await gateway.post('/lineup', [
    row(4, { channel: 1 }),
    row(5, { destinationHost: '139.1.1.5' }),
  ]);
  expect(resultsOf(response)).toEqual(['created', 'created']);
  expect(warningsOf(response)).toEqual([
    'Row 1 and the entry 239.1.1.1 1234 One have the same card 0 and channel 1.',
    expect.stringMatching(/^Row 2: 139.1.1.5 is not a multicast address/),
  ]);
});

test('a mistyped address is refused, and a name with numbers is not', async () => {
  const { gateway } = await runWithAppliance();
  const statusOf = async (destinationHost) =>
    (await gateway.post('/lineup?dryRun', [row(1, { destinationHost })])).status;
  for (const host of [
    '239.1.1.l5',
    '239.1.1.1O',
    '239.l.1.l',
    '239.1.1.x',
    '239.1.1.15a',
    '239.1.1l5',
    '239.1.1.ll',
    '239.1.1.1-5',
  ])
    expect([host, await statusOf(host)]).toEqual([host, 422]);
  for (const host of ['10.0.0.1.example', '1.2.example', 'tv1', 'stb.1.lan', '3com.io', 'room12.floor3'])
    expect([host, await statusOf(host)]).toEqual([host, 200]);
});
