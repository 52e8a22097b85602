import { expect } from 'vitest';
import { eventually } from '../../../support/client.js';

/**
 * Does what each attention item asks for until none is left. The operator knows nothing else of the appliance, so
 * whatever the list fails to mention stays wrong.
 */
export async function resolveAttention(replica, name, appliance) {
  const base = `/upstreams/${name}`;
  await eventually(async () => {
    const { attention } = (await replica.get(`${base}/lineup`)).body;
    for (const { kind, keys } of attention) {
      for (const { destinationHost, destinationPort } of keys) {
        if (['to-stop', 'waiting', 'occupied', 'unknown'].includes(kind))
          appliance.streams.delete(destinationHost);
        if (kind === 'to-stop')
          await replica.send('DELETE', `${base}/lineup-to-stop/${destinationHost}/${destinationPort}`);
      }
    }
    if (attention.some(({ kind }) => kind !== 'to-stop' && kind !== 'unreachable'))
      await replica.post(`${base}/lineup/restore`);
    // This stands in for the next probe.
    if (attention.some(({ kind }) => kind === 'unreachable')) await replica.post(`${base}/ping`);
    expect(attention).toEqual([]);
  });
}
