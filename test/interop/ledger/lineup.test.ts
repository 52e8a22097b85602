import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { eventually } from '../../support/client.js';
import { scratchFolder } from '../../support/files.js';
import { freePort } from '../../support/ports.js';
import { CLI, runCli, runProcess, serveCli, startProcess } from '../../support/processes.js';
import { kill, startAppliance } from '../servers/one-method.js';

const NUMBERS = Array.from({ length: 60 }, (_, index) => index + 1);
const CSV = [
  'Hotel line-up',
  'Number;Name;Card;Channel;Destination host;Destination port;Use RTP',
  ...NUMBERS.map(
    (number) =>
      `${number};Kanal ${number} Süd;${number % 2};${number};127.0.0.1;${20_000 + number};${number % 3 ? 'no' : 'yes'}`,
  ),
].join('\r\n');
const CALLS = NUMBERS.map((number) => [
  '127.0.0.1',
  number % 2,
  number,
  '127.0.0.1',
  20_000 + number,
  number % 3 === 0,
  '',
  false,
  false,
  false,
  false,
]);

/** No setting but the URL. The store is the default one, in a state folder of the test's own. */
async function setUp() {
  const port = await freePort();
  const folder = scratchFolder();
  const env = { NMM_URL: `http://127.0.0.1:${port}`, XDG_STATE_HOME: folder.path };
  return {
    port,
    env,
    folder,
    file: folder.write('lineup.csv', Buffer.from(CSV, 'latin1')),
    appliance: await startAppliance(port),
  };
}

test('60 rows are applied, everything is killed, and restore brings back exactly those', async () => {
  const { port, env, file, appliance } = await setUp();
  const gateway = await serveCli(['serve'], env);
  const { body } = await gateway.post('/lineup', readFileSync(file), { 'content-type': 'text/csv' });
  expect(body.results.map(({ result }) => result)).toEqual(NUMBERS.map(() => 'created'));
  await Promise.all([kill(gateway), kill(appliance)]);
  expect(appliance.created()).toEqual(CALLS);

  expect(await runCli(['restore'], env)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/\n60 failed\.\n$/),
  });
  const rebooted = await startAppliance(port);
  expect(await runCli(['restore'], env)).toMatchObject({ status: 0, stdout: '60 created.\n' });
  expect(await runCli(['restore'], env)).toMatchObject({ status: 0, stdout: '60 present.\n' });
  expect(rebooted.created()).toEqual(CALLS);
});

test('after Ctrl-C, running apply again finishes the job, beside a running gateway', async () => {
  const { env, file, folder, appliance } = await setUp();
  const gateway = await serveCli(['serve'], env);
  const dryRun = await runCli(['apply', file, '--dry-run'], env);
  expect([dryRun.stdout, appliance.created()]).toEqual([
    expect.stringMatching(/^new +127.0.0.1 20001 Kanal 1 Süd\n[^]*\n60 new\.\n$/),
    [],
  ]);

  const interrupted = startProcess(process.execPath, [CLI, 'apply', file], { env });
  await eventually(() => expect(appliance.created().length).toBeGreaterThan(0));
  interrupted.child.kill('SIGINT');
  expect([await interrupted.exited, interrupted.stderr]).toEqual([
    130,
    expect.stringContaining('again to finish'),
  ]);
  const done = appliance.created().length;
  expect(await runCli(['apply', file], env)).toMatchObject({
    status: 0,
    stdout: `${done} present, ${60 - done} created.\n`,
  });
  expect(appliance.created()).toEqual(CALLS);

  for (const [format, path] of Object.entries({ csv: '/lineup.csv', m3u: '/lineup.m3u' })) {
    expect((await runCli(['list', '--format', format], env)).stdout.replace('\ufeff', '')).toBe(
      (await gateway.get(path)).text,
    );
  }
  const listing = (await runCli(['list', '--format', 'json'], env)).stdout;
  expect(JSON.parse(listing)).toEqual((await gateway.get('/lineup')).body);
  expect((await runCli(['list'], env)).stdout).toMatch(
    /^name +number +card .* state\nKanal 1 Süd +1 +1 +1 +127.0.0.1:20001 +false +1 +created\n/,
  );

  const changed = await runCli(
    ['apply', folder.write('changed.json', listing.replace('"channel": 1,', '"channel": 99,'))],
    env,
  );
  expect(changed).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^differs .*channel 1 → 99.*then restore\.\n1 differs, 59 present\.\n$/),
  });
  const moved = await runCli(
    ['apply', folder.write('moved.csv', CSV.replace('20002', '30002')), '--dry-run'],
    env,
  );
  expect(moved.stderr).toContain('Not in this file, and kept: 127.0.0.1 20002 Kanal 2 Süd.');
  expect(await runCli(['forget', '127.0.0.1', '20002'], env)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('stops nothing'),
  });
  expect((await gateway.get('/lineup/127.0.0.1/20002')).status).toBe(404);
  const broken = await runCli(['apply', folder.write('broken.csv', CSV.replace('20002', 'two'))], env);
  expect(broken).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(
      /broken.csv: Row 4, column "Destination port": Must be an integer. It is "two".\nNothing was sent/,
    ),
  });
});

test('mpv opens the playlist, and plays what is sent to its destination', async () => {
  const { env } = await setUp();
  const port = await freePort();
  const gateway = await serveCli(['serve'], env);
  await gateway.post('/streams', {
    name: 'Süd, "HD"',
    number: 1,
    card: 0,
    channel: 1,
    destinationHost: '127.0.0.1',
    destinationPort: port,
  });
  // The appliance sends no media, so a test tone stands in for the channel.
  startProcess(
    'ffmpeg',
    `-re -f lavfi -i sine -t 60 -c:a mp2 -f mpegts udp://127.0.0.1:${port}?pkt_size=188`.split(' '),
  );
  const flags = [
    '--no-config',
    '--ytdl=no',
    '--ao=null',
    '--vo=null',
    '--length=0.2',
    '--demuxer-lavf-analyzeduration=0.2',
    '--term-playing-msg=playing ${media-title} as ${audio-codec-name}',
  ];
  // mpv asks for this flag before it follows udp:// in any playlist.
  const player = await runProcess('mpv', [...flags, '--load-unsafe-playlists', `${gateway.url}/lineup.m3u`]);
  expect(player).toMatchObject({ status: 0, stdout: expect.stringContaining("playing Süd‚ 'HD' as mp2") });
});
