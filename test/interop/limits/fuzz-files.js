// Feeds the readers of files seeded rubbish: node --max-old-space-size=128 test/interop/limits/fuzz-files.js SEED CASES [MIB]
// Each input must be read or refused within the cap. It prints each case first, so that a crash names its own.
import { loadConfig } from '../../../dist/config/load.js';
import { parseYaml } from '../../../dist/config/sources/yaml-file.js';
import { ConfigError } from '../../../dist/index.js';
import { parseJson } from '../../../dist/json/json-text.js';
import { readRows } from '../../../dist/ledger/files/read-file.js';
import { withReservation } from '../../../dist/memory/budget.js';
import { Problem } from '../../../dist/problems/problem.js';
import { rowsXml, workbookParts, zip } from '../../support/workbooks.js';

const [seed, cases, mib = 1] = process.argv.slice(2).map(Number);
const BYTES = mib * 2 ** 20;
const MAX_CPU_MS = 5000 * Math.sqrt(mib);

let state = seed;
const below = (limit) => Math.floor(((state = (state * 48271) % 2147483647) / 2147483647) * limit);
const pick = (list) => list[below(list.length)];

const { limits, upstreams } = loadConfig({ env: { NMM_URL: 'localhost' } });
const specs = [...upstreams.values()][0].ledgers;
const asFile = (format) => (input) =>
  withReservation((memory) => readRows({ bytes: Buffer.from(input), format }, specs, limits, memory));

const HEADER = 'name,card,channel,destination\n';
const YAML = '- &a { name: a, card: 0, channel: 1, destination: "a:1" }\n- <<: *a\n  notes: |\n    b\n';
const YAML_PIECES = [
  ...'[]{},:-?#"\'|>\n \t\r1é',
  '- ',
  ': ',
  '&a ',
  '*a',
  '*a,',
  '<<: ',
  '!!',
  '!x ',
  '---\n',
  'k@: 1\n',
  '&a@ ',
];
const SHEET = rowsXml([HEADER.trim().split(','), ['a', 0, 1, 'a:1']]);
const READERS = {
  csv: [
    asFile('csv'),
    `${HEADER}"a,b",0,1,a:1\n`,
    [...',;"\'\n\r\t =0aé日', 'a@', '""', '0,1,', 'rtp://', '.0'],
  ],
  yaml: [asFile('yaml'), YAML, YAML_PIECES],
  config: [(text) => parseYaml('gateway.yaml', text), YAML, YAML_PIECES],
  json: [
    asFile('json'),
    '[{"name":"a","card":[0],"state":"x","wanted":{"card":1e2}}]',
    [...'[]{},:"\\1', '{},', '[],', '"k@":0,', '1e999,'],
  ],
  body: [
    (text) => parseJson(text, limits.nesting),
    '{"a":[1,{"b":"c"}]}',
    [...'[{,"1', '{},', '1,', '"k@":0,', '{"k@":0},'],
  ],
};
const XML_PIECES = [
  ...'<>"a日',
  '<c>',
  '</c>',
  '<c r="A@"><v>1</v></c>',
  '<c r="ZZ@" t="s"><v>0</v></c>',
  '<row r="@"/>',
  '<xf numFmtId="@" xfId="1"/>',
  '<si/>',
  '<si><t>@</t></si>',
  '<sheet name="@" id="r1"/>',
  ' a@="1"',
  '<x>',
  '&amp;',
  '_x0041_',
  '<r><t>a</t></r>',
  '<v ',
  '<numFmt numFmtId="@000"/>',
];

/** A unit over and over, with a count in place of each @. */
function repeat(unit, length) {
  if (!unit.includes('@')) return unit.repeat(length / unit.length);
  const blocks = [];
  for (let count = 3, written = 0; written < length; written += blocks.at(-1).length)
    blocks.push(Array.from({ length: Math.min(length, 100) }, () => unit.replaceAll('@', count++)).join(''));
  return blocks.join('');
}

/** The sample with a few pieces put in, at times a great many of them. */
function mutate(sample, pieces, bytes) {
  const edits = [];
  for (let left = 1 + below(3); left > 0; left--) {
    const unit = Array.from({ length: 1 + below(below(4) + 1) }, () => pick(pieces)).join('');
    const at = below(2) ? below(sample.length + 1) : pick([...sample.matchAll(/[>\n[{]|$/g)]).index + 1;
    edits.push({ at, unit, length: below(8) ? unit.length : bytes >> (below(3) * below(4) + edits.length) });
  }
  let text = sample;
  for (const { at, unit, length } of edits.sort((a, b) => b.at - a.at))
    text = text.slice(0, at) + repeat(unit, length) + text.slice(at);
  return [JSON.stringify(edits), text];
}

function randomCase() {
  // Each workbook costs a process, so there are fewer of them.
  const kind = pick([...Object.keys(READERS), ...Object.keys(READERS), 'workbook', 'zip']);
  if (kind in READERS) {
    const [read, sample, pieces] = READERS[kind];
    // Only a line-up can be larger than a request.
    const [edits, text] = mutate(sample, pieces, kind === 'config' ? 2 ** 20 : BYTES);
    return [`${kind} ${edits}`, read, text];
  }
  const parts = workbookParts({ TV: SHEET });
  if (kind === 'zip') {
    const bytes = zip(parts);
    for (let left = 1 + below(3); left > 0; left--) bytes[below(bytes.length)] = pick([0, 255, below(256)]);
    return [kind, asFile(), bytes];
  }
  const name = pick([...Object.keys(parts), 'xl/worksheets/1.xml']);
  const [edits, text] = mutate(parts[name], XML_PIECES, BYTES);
  return [`${name} ${edits}`, asFile(), zip({ ...parts, [name]: text })];
}

function* knownCases() {
  const nine = (level) => Array(9).fill(`*a${level}`).join();
  const levels = (write) =>
    Array.from({ length: 12 }, (_, level) => `a${level + 1}: &a${level + 1} ${write(nine(level))}\n`).join(
      '',
    );
  for (const kind of ['yaml', 'config']) {
    const [read] = READERS[kind];
    yield [`${kind}: aliases of nothing`, read, `a0: &a0 []\n${levels((aliases) => `[${aliases}]`)}`];
    yield [`${kind}: merges of nothing`, read, `a0: &a0 {}\n${levels((aliases) => `{ <<: [${aliases}] }`)}`];
    yield [`${kind}: 500,000 ones`, read, `[${'1,'.repeat(500_000)}]`];
    yield [`${kind}: many keys`, read, repeat('k@: 1\n', 140_000)];
  }
  for (const line of ['\n', ',\n', ','])
    yield [`csv: a million ${JSON.stringify(line)}`, asFile('csv'), `${HEADER}${line.repeat(1e6)}a`];
  yield ['json: empty objects', asFile('json'), `[${'{},'.repeat(5e6)}0]`];
}

let slowest = 0;
async function attempt([name, read, input]) {
  console.log(name);
  const before = process.cpuUsage();
  try {
    await read(input);
  } catch (error) {
    if (!(error instanceof Problem || error instanceof ConfigError)) throw error;
  }
  const ms = process.cpuUsage(before).user / 1000;
  if (ms > MAX_CPU_MS) throw new Error(`It took ${ms} ms.`);
  slowest = Math.max(slowest, ms);
}

for (const known of knownCases()) await attempt(known);
for (let done = 0; done < cases; done++) await attempt(randomCase());
console.log(`Passed ${cases} cases. The slowest took ${Math.round(slowest)} ms.`);
