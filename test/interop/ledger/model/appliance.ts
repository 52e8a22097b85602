import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { fault, raw, replyXml, reset } from '../../../support/peer.js';

/** One appliance at two addresses. Beside the documented method it has `test_remove` and `test_ping`. It is slow at times, and loses answers. */
export async function startModelAppliance(random) {
  let lastId = 0;
  const appliance = {
    urls: [],
    streams: new Map(),
    isCalm: false,
    /** While this is above 0, every call is cut off before it runs. */
    outages: 0,
    inFlight: 0,
    reboot: () => appliance.streams.clear(),
  };

  function run(xml) {
    if (appliance.outages > 0) return reset;
    if (/test_ping|system\./.test(xml)) return raw(replyXml('<boolean>1</boolean>'));
    const [first, , channel, host] = [...xml.matchAll(/<value><\w+>([^<]*)/g)].map(([, value]) => value);
    if (xml.includes('test_remove')) {
      const [found] = [...appliance.streams].find(([, { id }]) => id === Number(first)) ?? [];
      return appliance.streams.delete(found)
        ? raw(replyXml('<boolean>1</boolean>'))
        : fault(1, 'no such stream');
    }
    if (appliance.streams.has(host)) return fault(1, 'it exists already');
    if (!appliance.isCalm && random() < 0.03) return fault(1, 'no signal');
    appliance.streams.set(host, { id: ++lastId, channel: Number(channel), dvbHost: first });
    return raw(replyXml(`<i4>${lastId}</i4>`));
  }

  async function serve(req, res) {
    const dawdle = () => !appliance.isCalm && random() < 0.3 && sleep(4 * random());
    const xml = await text(req);
    await dawdle();
    const answer = run(xml);
    await dawdle();
    (!appliance.isCalm && random() < 0.02 ? reset : answer)(res);
  }

  for (const host of ['127.0.0.1', '127.0.0.2']) {
    const server = http.createServer((req, res) => {
      appliance.inFlight++;
      serve(req, res)
        .catch(() => res.destroy())
        .finally(() => appliance.inFlight--);
    });
    await once(server.listen(0, host), 'listening');
    appliance.urls.push(`http://${host}:${server.address().port}/RPC2`);
    onTestFinished(() => server.close().closeAllConnections());
  }
  return appliance;
}
