import { expect } from 'vitest';
import { channel, entriesOf, eventsOf, runWithAppliance } from './appliance.js';
import { withUpstream } from './gateway.js';

/** What the fixtures of a line-up hold. Format 2 adds a channel that waits and a history, and 3 a stream to stop. */
export async function expectStoredLineup(store, format) {
  const { appliance, peer, gateway } = await runWithAppliance({}, { store });
  expect(await entriesOf(gateway)).toMatchObject([
    {
      ...channel(1),
      id: 1,
      name: 'Süd',
      number: 1,
      ...(format >= 2 && { wanted: { name: 'Sport', channel: 41 } }),
    },
    { ...channel(2), id: 2, dvbHost: 'cards.example', state: 'created' },
    { ...channel(3), state: 'failed', problem: { fault: { string: 'no signal' } } },
  ]);
  expect((await eventsOf(gateway)).map(({ action }) => action)).toEqual([
    ...(format >= 3 ? ['forgotten', 'created'] : []),
    ...(format >= 2 ? ['wanted', 'failed', 'created', 'created'] : []),
  ]);
  expect((await gateway.get('/lineup')).body.toStop).toMatchObject(
    format >= 3 ? [{ ...channel(4), name: 'Shop', removedBy: 'anonymous' }] : [],
  );
  await gateway.reload(withUpstream(gateway.config, { url: peer.url.replace('127.0.0.1', 'localhost') }));
  await gateway.post('/lineup/restore');
  expect([...appliance.streams.values()].map(([dvbHost, , number]) => `${dvbHost} ${number}`)).toEqual([
    `localhost ${format >= 2 ? 41 : 1}`,
    'cards.example 1',
    'localhost 1',
  ]);
}
