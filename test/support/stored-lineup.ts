import { expect } from 'vitest';
import { channel, entriesOf, eventsOf, runWithAppliance } from './appliance.js';
import { withUpstream } from './gateway.js';

/** What the fixtures of a line-up hold. Only format 2 has a channel that waits, and a history. */
export async function expectStoredLineup(store, format) {
  const { appliance, peer, gateway } = await runWithAppliance({}, { store });
  expect(await entriesOf(gateway)).toMatchObject([
    {
      ...channel(1),
      id: 1,
      name: 'Süd',
      number: 1,
      ...(format === 2 && { wanted: { name: 'Sport', channel: 41 } }),
    },
    { ...channel(2), id: 2, dvbHost: 'cards.example', state: 'created' },
    { ...channel(3), state: 'failed', problem: { fault: { string: 'no signal' } } },
  ]);
  expect((await eventsOf(gateway)).map(({ action }) => action)).toEqual(
    format === 2 ? ['wanted', 'failed', 'created', 'created'] : [],
  );
  await gateway.reload(withUpstream(gateway.config, { url: peer.url.replace('127.0.0.1', 'localhost') }));
  await gateway.post('/lineup/restore');
  expect([...appliance.streams.values()].map(([dvbHost, , number]) => `${dvbHost} ${number}`)).toEqual([
    `localhost ${format === 2 ? 41 : 1}`,
    'cards.example 1',
    'localhost 1',
  ]);
}
