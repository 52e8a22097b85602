import { once } from 'node:events';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { cutOff, fault, raw, replyXml, reset, silence } from '../../support/peer.js';

// The share of writes that meet each fate. All but the first strike after the method has run.
const FATES = [
  [0.02, 'dropped'],
  [0.02, reset],
  [0.02, cutOff],
  [0.005, silence],
  [0.02, raw('Forbidden', 403, {})],
];

export function drawFate(random) {
  let left = random();
  return FATES.find(([share]) => (left -= share) < 0)?.[1];
}

/**
 * An appliance with the one documented method, which notes every call that it runs. A write names itself in
 * netsinkLocation. It reads by pattern, since an XML parser would take most of the time of a long run.
 */
export async function startFaultyAppliance(fateOf) {
  const running = new Set();
  let lastId = 0;
  const appliance = {
    url: '',
    /** For each write, how often its method ran, and the ids that it was given. */
    runs: new Map(),
    accepted: new Map(),
    restart,
  };

  function serve(xml, res) {
    // The gateway's probe, which is no write.
    if (xml.includes('system.listMethods')) return fault(-32601, 'unknown method')(res);
    const [, host, name] = [...xml.matchAll(/<string>([^<]*)/g)].map(([, text]) => text);
    const write = Number(name);
    const fate = fateOf(write);
    if (fate === 'dropped') return reset(res);
    appliance.runs.set(write, (appliance.runs.get(write) ?? 0) + 1);
    if (running.has(host)) return (fate ?? fault(-32500, 'it exists already'))(res);
    running.add(host);
    appliance.accepted.set(write, [...(appliance.accepted.get(write) ?? []), ++lastId]);
    (fate ?? raw(replyXml(`<i4>${lastId}</i4>`), 200, write % 4 ? {} : { connection: 'close' }))(res);
  }

  const server = http.createServer((req, res) => {
    let xml = '';
    req.on('data', (chunk) => (xml += chunk)).on('end', () => serve(xml, res));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  appliance.url = `http://127.0.0.1:${port}/RPC2`;
  onTestFinished(() => server.close().closeAllConnections());

  /** It comes back empty, and counts its ids from 1 again. */
  async function restart() {
    server.close().closeAllConnections();
    await sleep(100);
    running.clear();
    lastId = 0;
    await once(server.listen(port, '127.0.0.1'), 'listening');
  }
  return appliance;
}
