// npm run bench -- [PART…] [--rounds N] [--seconds N] [--minutes N] [--against CLONE].
// docs/reference/performance.md has the method.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { decoding } from './decoding.js';
import { document } from './document.js';
import { recorded, single } from './ledger.js';
import { command, lineup, restore, site } from './lineup.js';
import { page } from './page.js';
import { refusals } from './refusals.js';
import { printTable } from './report.js';
import { files, shaped } from './shaping.js';
import { soak } from './soak.js';
import { large, markup, resumption, scaling, streams } from './throughput.js';
import { startUpstream } from './upstream.js';

const PARTS = {
  streams,
  recorded,
  single,
  lineup,
  restore,
  site,
  command,
  page,
  large,
  shaped,
  files,
  decoding,
  scaling,
  markup,
  document,
  resumption,
  refusals,
  soak,
};

const number = (value) => ({ type: 'string', default: String(value) });
const {
  values: { against, ...values },
  positionals,
} = parseArgs({
  allowPositionals: true,
  options: { rounds: number(7), seconds: number(1), minutes: number(10), against: { type: 'string' } },
});
const settings = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, Number(value)]));
const chosen = positionals.length > 0 ? positionals : Object.keys(PARTS);

const folder = mkdtempSync(join(tmpdir(), 'nmm-gateway-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
try {
  if (!chosen.every((name) => name in PARTS))
    throw new Error(`The parts are: ${Object.keys(PARTS).join(', ')}.`);
  const upstream = { ...(await startUpstream(folder)), against };
  console.log(
    `Node ${process.version}, ${availableParallelism()} cores, medians of ${settings.rounds} rounds.`,
  );
  const verdicts = [];
  for (const name of chosen) verdicts.push(...(await PARTS[name]({ upstream, ...settings })));
  printTable(['work', 'measured', 'target', 'result'], verdicts);
  await upstream.stop();
} catch (error) {
  console.error(
    error.code === 'ENOENT'
      ? `${error.path} is missing. The benchmark needs Linux, wrk, nginx and python3.`
      : error,
  );
  process.exit(1);
}
