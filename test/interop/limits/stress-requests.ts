// For each endpoint, the requests that cost the gateway the most within the default limits.

import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { fault, raw, replyXml } from '../../support/peer.js';
import { rowsXml, workbookParts, zip } from '../../support/workbooks.js';
import { longTexts, MIB, streamAt } from './manifests.js';

export const LEDGER_ENTRIES = 10_000;

const FILE = { type: 'base64', contentType: 'application/pdf' };

/** Declared routes of each kind that a profile can have, beside those of the default profile. */
export const ROUTES = [
  {
    route: 'POST /file',
    call: 'put',
    params: [{ name: 'file', type: 'base64', in: 'content' }],
    requestBytes: 20 * MIB,
  },
  { route: 'GET /file', call: 'file', result: FILE },
  { route: 'POST /export', call: 'file', result: FILE },
  { route: 'GET /cached/{id}', call: 'page', params: [{ name: 'id', type: 'int' }], cacheMs: 1000 },
];

export function createReplies() {
  const reply = (value) => Buffer.from(replyXml(value));
  const member = (name, value) => `<member><name>${name}</name><value>${value}</value></member>`;
  const row = `<value><struct>${member('name', 'Das Erste HD')}${member('port', '<int>1234</int>')}</struct></value>`;
  const text = reply('a'.repeat(32 * MIB - 200));
  let pages = 0;
  return {
    text,
    chunked: (res) => res.write(text, () => res.end()),
    zipped: raw(gzipSync(text), 200, { 'content-encoding': 'gzip' }),
    wide: reply(`€${'a'.repeat(18 * MIB)}`),
    rows: reply(`<array><data>${row.repeat(100_000)}</data></array>`),
    // In lines, as most servers write it, which costs more to decode.
    file: reply(
      `<base64>${randomBytes(23 * MIB)
        .toString('base64')
        .replace(/.{76}/g, '$&\n')}</base64>`,
    ),
    page: (res) => res.end(reply(`${++pages}`.padEnd(8 * MIB, 'a'))),
    item: reply('a'.repeat(300_000)),
    fault: fault(1, 'Traceback: one more line\n'.repeat(20_000)),
  };
}

const json = (value) => ({ body: Buffer.from(JSON.stringify(value)), type: 'application/json' });

/**
 * The keys are the router's verbs and paths, with an upstream's own routes as they are at the root. A request may have
 * its own `path`, and the `statuses` that it gets when it is served. One that `takesMinutes` is never waited for.
 */
export function createRequests() {
  const ports = Array.from({ length: LEDGER_ENTRIES }, (_, at) => at + 1);
  const table = [
    ['upstream', 'card', 'channel', 'destination', 'name'],
    ...ports.map((port) => ['full', 0, port, `239.1.1.1:${port}`, `${port}`.padEnd(60, 'n')]),
  ];
  const csv = { body: Buffer.from(table.map((row) => row.join()).join('\n')), type: 'text/csv' };
  const workbook = { body: zip(workbookParts({ Sheet: rowsXml(table) })), type: 'application/zip' };
  const list = json(ports.map((port) => ({ upstream: 'full', ...streamAt(port) })));
  const numbers = json({ params: [Array(300_000).fill(1)] });
  const structs = json({ params: [Array(38_000).fill({})] });
  const text = json({ params: ['&'.repeat(MIB - 100)] });
  const small = [{}];

  const ledgerAt = (base) => ({
    [`GET ${base}`]: small,
    [`GET ${base}.csv`]: small,
    [`GET ${base}.m3u`]: small,
    [`GET ${base}-history`]: [{}, { path: `${base}-history?grouped` }],
    [`GET ${base}.html`]: small,
    [`GET ${base}-page.js`]: small,
    [`GET ${base}-page.css`]: small,
    [`GET ${base}-form`]: small,
    [`POST ${base}`]: [
      ...(base === '/lineup' ? [csv, workbook, list] : [csv]).map((file) => ({
        path: `${base}?dryRun`,
        ...file,
      })),
      { ...csv, takesMinutes: true },
    ],
    [`POST ${base}/restore`]: [{ takesMinutes: true }],
  });

  return {
    'POST /streams': [
      { path: '/upstreams/spare/streams', ...json({ ...streamAt(1), ...longTexts(1) }), statuses: [201] },
      { ...structs, statuses: [422] },
    ],
    'POST /file': [{ body: randomBytes(20 * MIB), type: 'application/pdf' }],
    'GET /file': small,
    'POST /export': small,
    'GET /cached/{id}': [{ path: '/cached/1' }, { path: '/upstreams/spare/cached/2' }],

    ...ledgerAt('/lineup'),
    ...ledgerAt('/upstreams/-/lineup'),
    'GET /lineup/{destinationHost}/{destinationPort}': [{ path: '/lineup/239.1.1.1/1' }],
    // A key that is not found is looked for in the whole ledger.
    'DELETE /lineup/{destinationHost}/{destinationPort}': [{ path: '/lineup/239.9.9.9/1', statuses: [404] }],
    'DELETE /lineup-to-stop/{destinationHost}/{destinationPort}': [
      { path: '/lineup-to-stop/239.9.9.9/1', statuses: [404] },
    ],

    'GET /rpc': small,
    'GET /rpc/{method}': [{ path: `/rpc/${'m'.repeat(8000)}`, statuses: [404] }],
    'POST /rpc/{method}': [
      { path: '/rpc/text', ...text },
      { path: '/rpc/put', ...numbers },
      { path: '/rpc/put', ...structs },
      { path: '/rpc/rows' },
      { path: '/upstreams/spare/rpc/chunked' },
      { path: '/upstreams/spare/rpc/zipped' },
      { path: '/upstreams/spare/rpc/wide' },
      { path: '/upstreams/spare/rpc/fault', statuses: [422] },
    ],
    'POST /batch': [json({ calls: Array(100).fill({ method: 'item', params: ['a'.repeat(10_000)] }) })],

    'GET /upstreams': small,
    'GET /upstreams/{name}': [{ path: '/upstreams/full' }],
    'GET /readyz': small,
    'GET /healthz': small,
    'GET /metrics': small,
    'GET /admin/config': small,
    'POST /admin/reload': small,
    'GET /problems': small,
    'GET /problems/{code}': [{ path: '/problems/overloaded' }],
    // Swagger UI is served beside the router.
    'GET /openapi.json': [{}, { path: '/docs/swagger-ui-bundle.js' }],
  };
}
