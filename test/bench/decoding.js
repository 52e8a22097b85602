import assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import { Readable } from 'node:stream';
import Deserializer from 'xmlrpc/lib/deserializer.js';
import { decodeReply } from '../../dist/index.js';
import { atLeast, median, printTable } from './report.js';
import { listXml } from './workload.js';

const COUNT = 3000;
const REPEATS = 21;

const PYTHON = `
import statistics, sys, timeit, xmlrpc.client
reply = sys.stdin.buffer.read()
assert len(xmlrpc.client.loads(reply)[0][0]) == ${COUNT}
times = timeit.repeat(lambda: xmlrpc.client.loads(reply), setup="gc.enable()", globals={"gc": __import__("gc")}, number=1, repeat=${REPEATS})
print(statistics.median(times) * 1000)`;

async function time(decode) {
  const times = [];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const start = performance.now();
    const items = await decode();
    times.push(performance.now() - start);
    assert.equal(items.length, COUNT);
  }
  return median(times);
}

/** From the reply's bytes to values, in this process and in Python. */
export async function decoding({ rounds }) {
  const reply = Buffer.from(listXml(COUNT));
  const withXmlrpc = () =>
    new Promise((resolve, reject) => {
      const stream = Readable.from([reply], { objectMode: false });
      new Deserializer().deserializeMethodResponse(stream, (error, value) =>
        error ? reject(error) : resolve(value),
      );
    });
  const decoders = {
    gateway: () => time(() => decodeReply(reply).value),
    '`xmlrpc`': () => time(withXmlrpc),
    'Python’s xmlrpc.client': () => Number(execFileSync('python3', ['-c', PYTHON], { input: reply })),
  };
  const samples = Object.values(decoders).map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, decoder] of Object.values(decoders).entries()) samples[index].push(await decoder());
  }
  const times = samples.map(median);
  const rows = Object.keys(decoders).map((name, index) => [
    name,
    times[index],
    reply.length / 1000 / times[index],
  ]);
  printTable([`decoding ${reply.length.toLocaleString('en')} bytes`, 'ms', 'MB a second'], rows);
  const [gateway, xmlrpc, python] = times;
  return [
    atLeast('decoding: speed, against `xmlrpc`', xmlrpc / gateway, 10),
    atLeast('decoding: speed, against Python', python / gateway, 3),
  ];
}
