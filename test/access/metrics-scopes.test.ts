import { expect, test } from 'vitest';
import { QUIET, runGateway } from '../support/gateway.js';
import { startPeer } from '../support/peer.js';

const SCOPES = { reader: ['read'], insider: ['read', 'rpc', 'wellness'], admin: ['admin'] };
const apiKeys = Object.entries(SCOPES).map(([name, scopes]) => ({ name, key: `the-key-of-${name}`, scopes }));
const as = (name) => ({ 'x-api-key': `the-key-of-${name}` });

test('/metrics names an upstream only to admin and to callers with its scope, also once it is removed', async () => {
  const { url } = await startPeer(() => 1);
  const spa = { url, scope: 'wellness', ...QUIET };
  const config = { auth: { apiKeys }, upstreams: { house: { url, ...QUIET }, sauna: spa } };
  const gateway = await runGateway(config);
  for (const name of ['house', 'sauna']) await gateway.post(`/upstreams/${name}/rpc/m`, {}, as('insider'));
  const whoSees = async (text) => {
    const names = Object.keys(SCOPES);
    const answers = await Promise.all(names.map((name) => gateway.get('/metrics', as(name))));
    return names.filter((_, at) => answers[at].text.includes(text));
  };
  for (const text of ['upstream="house"', 'route="/upstreams/house/', 'process_cpu_seconds_total'])
    expect(await whoSees(text)).toEqual(['reader', 'insider', 'admin']);
  for (const text of ['sauna', 'upstream="sauna"', 'route="/upstreams/sauna/'])
    expect(await whoSees(text)).toEqual(['insider', 'admin']);

  await gateway.reload({ ...config, upstreams: { house: config.upstreams.house, pool: spa } });
  expect(await whoSees('sauna')).toEqual(['admin']);
});
