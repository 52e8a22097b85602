// The least that Node can do for POST /streams: no framework, no checks, and no XML parser.
import { readFileSync } from 'node:fs';
import http from 'node:http';
import { Pool } from 'undici';
import { toParams } from '../workload.js';

const { PORT, UPSTREAM_URL, CA_FILE, CONCURRENCY } = process.env;
const { origin, pathname: path } = new URL(UPSTREAM_URL);
const pool = new Pool(origin, { connections: Number(CONCURRENCY), connect: { ca: readFileSync(CA_FILE) } });
const headers = { 'content-type': 'text/xml', authorization: `Basic ${btoa('rpcuser:secret')}` };
const TAGS = { string: 'string', number: 'int', boolean: 'boolean' };

function toXml(value) {
  const tag = TAGS[typeof value];
  return `<param><value><${tag}>${tag === 'boolean' ? Number(value) : value}</${tag}></value></param>`;
}

function createStream(fields, res) {
  const params = toParams(fields).map(toXml).join('');
  const body = `<methodCall><methodName>rpc_createCorporateStream</methodName><params>${params}</params></methodCall>`;
  let reply = '';
  pool.dispatch(
    { method: 'POST', path, headers, body },
    {
      onRequestStart() {},
      onResponseData: (_controller, chunk) => (reply += chunk),
      onResponseEnd() {
        res.statusCode = 201;
        res.setHeader('content-type', 'application/json');
        res.end(JSON.stringify({ id: Number(/<i4>(\d+)/.exec(reply)[1]), ...fields }));
      },
      onResponseError: () => res.writeHead(502).end(),
    },
  );
}

http
  .createServer((req, res) => {
    let text = '';
    req.on('data', (chunk) => (text += chunk)).on('end', () => createStream(JSON.parse(text), res));
  })
  .listen(Number(PORT), '127.0.0.1');
