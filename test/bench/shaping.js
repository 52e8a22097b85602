import assert from 'node:assert';
import { hash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import { buffer } from 'node:stream/consumers';
import { HEAP_FLAGS, startBridge } from './bridges.js';
import { atMost, median, printTable } from './report.js';
import { measureInRounds } from './rounds.js';
import { listOf, replyXml } from './workload.js';

const SHAPED = {
  type: 'array',
  items: {
    others: 'drop',
    required: ['id', 'title', 'host', 'port'],
    properties: {
      id: { type: 'string', wireType: 'int' },
      title: { type: 'string', wireName: 'name' },
      host: { type: 'string', nullIf: '192.168.1.0' },
      port: { type: 'int' },
    },
  },
};

const shapeByHand = ({ id, name, host, port }) => ({
  id: String(id),
  title: name,
  host: host === '192.168.1.0' ? null : host,
  port,
});

// The list's ports serve as seconds since 1970, so that every item has another time.
const WITH_VALUES_AND_TIMES = {
  type: 'array',
  items: {
    properties: {
      startedAt: { type: 'dateTime', wireName: 'port', wireType: 'int', nullIf: 0 },
      transport: { wireName: 'rtp', values: { rtp: true, udp: false } },
    },
  },
};

const mapByHand = ({ port, rtp, ...others }) => ({
  ...others,
  startedAt: new Date(port * 1000).toISOString().replace('.000', ''),
  transport: rtp ? 'rtp' : 'udp',
});

export async function shaped(run) {
  const work = (result, items) => ({
    reply: '1mb',
    routes: [{ route: 'POST /list', call: 'list', result: { name: 'items', ...result } }],
    path: '/list',
    body: {},
    concurrency: 4,
    answer: { items },
  });
  const entries = [
    ['plain', 'gateway', work({}, listOf(3000))],
    ['shaped and validated', 'gateway', work(SHAPED, listOf(3000).map(shapeByHand))],
    ['values and times', 'gateway', work(WITH_VALUES_AND_TIMES, listOf(3000).map(mapByHand))],
  ];
  const [plain, withShape, withValues] = await measureInRounds(
    '1 MB reply on a declared route',
    entries,
    run,
  );
  return [
    atMost('shaped 1 MB reply: time, against plain', plain.callsPerSecond / withShape.callsPerSecond, 1.3),
    atMost(
      '1 MB reply with values and times: time, against plain',
      plain.callsPerSecond / withValues.callsPerSecond,
      1.3,
    ),
  ];
}

const FILE_BYTES = 20 * 1024 * 1024;
// As in config/deploy.
const MEMORY_LIMIT_MIB = 384;
const TRANSFERS = 10;

const FILE_ROUTES = [
  {
    route: 'PUT /file',
    call: 'put',
    params: [{ name: 'file', type: 'base64', in: 'content' }],
    requestBytes: FILE_BYTES,
  },
  { route: 'GET /file', call: 'get', result: { type: 'base64', contentType: 'application/octet-stream' } },
];

/** Answers `put` with the digest of what came, and `get` with the file, in lines as most servers write it. */
async function startFileServer(file) {
  const reply = Buffer.from(
    replyXml(`<base64>${file.toString('base64').replace(/.{76}/g, '$&\n')}</base64>`),
  );
  const server = http.createServer(async (req, res) => {
    const sent = String(await buffer(req)).split(/<\/?base64>/)[1];
    res.end(sent ? replyXml(hash('sha1', Buffer.from(sent, 'base64'))) : reply);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

export async function files({ upstream }) {
  const file = randomBytes(FILE_BYTES);
  const digest = hash('sha1', file);
  const server = await startFileServer(file);
  const tv = {
    url: `http://127.0.0.1:${server.address().port}/`,
    discovery: { enabled: false },
    routes: FILE_ROUTES,
  };
  const ways = {
    up: async (url) => (await fetch(url, { method: 'PUT', body: file })).json(),
    down: async (url) => hash('sha1', Buffer.from(await (await fetch(url)).arrayBuffer())),
  };
  const rows = [];
  for (const [way, transfer] of Object.entries(ways)) {
    const bridge = await startBridge('gateway', upstream, {
      nodeFlags: HEAP_FLAGS,
      isDurable: true,
      config: { upstreams: { tv } },
    });
    const times = [];
    for (let count = 0; count < TRANSFERS; count++) {
      const start = performance.now();
      assert.equal(await transfer(`${bridge.url}/file`), digest);
      times.push(performance.now() - start);
    }
    rows.push([way, median(times), bridge.peakMib()]);
    await bridge.stop();
  }
  server.close();
  printTable([`20 MiB file, ${TRANSFERS} times in a heap of 128 MiB`, 'ms', 'peak MiB'], rows);
  return rows.map(([way, , peak]) => atMost(`20 MiB file ${way}: peak MiB`, peak, MEMORY_LIMIT_MIB));
}
