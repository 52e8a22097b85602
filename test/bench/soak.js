import { once } from 'node:events';
import { startBridge } from './bridges.js';
import { applyLoad } from './load.js';
import { atMost, printTable } from './report.js';
import { CREATE } from './throughput.js';

const HEAP_PROBE = `data:text/javascript,
  process.on('message', () => { gc(); process.send(process.memoryUsage().heapUsed); });
  process.channel.unref();`;

const READ = { route: 'GET /streams/{id}', call: 'get', params: [{ name: 'id', type: 'int' }], cacheMs: 500 };

/** Plain writes, keyed writes and cached reads. The heap is read after a full collection each minute. */
export async function soak({ upstream, minutes }) {
  const work = {
    ...CREATE,
    isMixed: true,
    routes: [READ],
    nodeFlags: ['--expose-gc', '--import', HEAP_PROBE],
  };
  const bridge = await startBridge('gateway', upstream, work);
  const heaps = [];
  let total = 0;
  for (let minute = 0; minute <= minutes; minute++) {
    total += (await applyLoad(bridge, work, 60)).calls;
    bridge.child.send('measure');
    const [bytes] = await once(bridge.child, 'message');
    heaps.push(bytes / 2 ** 20);
  }
  await bridge.stop();
  printTable(['minute', 'warm-up', ...heaps.slice(1).map((_, index) => index + 1)], [['heap MiB', ...heaps]]);
  console.log(`\nThe soak made ${total.toLocaleString('en')} requests.`);
  return [
    atMost(
      `${minutes} minutes of load: heap at the end, against after warm-up`,
      heaps.at(-1) / heaps[0],
      1.1,
    ),
  ];
}
