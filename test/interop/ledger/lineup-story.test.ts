import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/files.js';
import { freePort } from '../../support/ports.js';
import { CLI, runCli, runProcess, serveCli, startProcess } from '../../support/processes.js';
import { kill, startAppliance } from '../servers/one-method.js';

const HEADER = ['Upstream', 'Number', 'Name', 'Card', 'Channel', 'Destination', 'Notes'];

/** Written by openpyxl, which Debian installs for its own Python. */
async function writeWorkbook(folder, rows) {
  const file = join(folder.path, 'lineup.xlsx');
  const program =
    'import json, sys, openpyxl\nbook = openpyxl.Workbook()\nfor row in json.loads(sys.argv[2]): book.active.append(row)\nbook.save(sys.argv[1])';
  expect(
    await runProcess('/usr/bin/python3', ['-c', program, file, JSON.stringify([HEADER, ...rows])]),
  ).toMatchObject({ status: 0 });
  return file;
}

const streamsOf = (appliance) =>
  appliance.created().map(([dvbHost, , channel, host, , useRtp]) => [dvbHost, channel, host, useRtp]);

test('a year of a site: replace, prune, name, move, reboot and restore', async () => {
  const folder = scratchFolder();
  const ports = [await freePort(), await freePort()];
  const before = await Promise.all(ports.map((port) => startAppliance(port)));
  const [first, second] = ports.map((port) => ({ url: `http://127.0.0.1:${port}` }));
  const env = {
    XDG_STATE_HOME: folder.path,
    GATEWAY_CONFIG: folder.write('gateway.yaml', { upstreams: { default: first, annex: second } }),
  };
  const cli = (...args) => runCli(args, env);

  const news = ['default', 1, 'News', 0, 1, '239.1.1.1:1234'];
  const film = ['annex', 3, 'Film', 0, 3, 'rtp://@239.1.1.3:5004', 'The card expires in May'];
  const kids = ['annex', 4, 'Kids', 1, 4, '239.1.1.4:1234'];
  const music = ['default', 2, 'Music', 0, 2, '239.1.1.2:1234'];
  expect(await cli('apply', await writeWorkbook(folder, [news, music, film, kids]))).toEqual({
    status: 0,
    stdout: '4 created.\n',
    stderr: '',
  });

  const sport = ['default', 1, 'Sport', 0, 41, '239.1.1.1:1234'];
  const changed = await cli('apply', await writeWorkbook(folder, [sport, music, film]), '--prune');
  expect(changed.stdout).toMatch(
    /^differs +default 239.1.1.1 1234 News: name "News" → "Sport", channel 1 → 41\..*\n.*\npruned +annex 239.1.1.4 1234 Kids: .*stop it/,
  );
  const listed = await cli('list');
  expect([listed.stdout, listed.stderr]).toEqual([
    expect.stringMatching(/^News .*\n +Wanted: name "News" → "Sport"[^]*Last\s+checked/m),
    expect.stringContaining('leaves out annex'),
  ]);

  folder.write('gateway.yaml', { upstreams: { lobby: first, annex: second } });
  expect((await cli('list', '--all')).stdout).toMatch(/^lobby +News/m);
  folder.write('gateway.yaml', {
    upstreams: { lobby: { url: `http://127.0.0.2:${ports[0]}` }, annex: second },
  });
  await Promise.all(before.map(kill));
  const [lobby, annex] = await Promise.all([startAppliance(ports[0], '127.0.0.2'), startAppliance(ports[1])]);
  expect(await cli('restore', '--all')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/\n3 created\.\n$/),
  });

  expect(streamsOf(lobby)).toEqual([
    ['127.0.0.2', 41, '239.1.1.1', false],
    ['127.0.0.2', 2, '239.1.1.2', false],
  ]);
  expect(streamsOf(annex)).toEqual([['127.0.0.1', 3, '239.1.1.3', true]]);
  const playlist = (await (await serveCli(['serve'], env)).get('/upstreams/-/lineup.m3u')).text;
  expect(playlist.match(/,.*\n.*/g)).toEqual([
    ',Sport\nudp://@239.1.1.1:1234',
    ',Music\nudp://@239.1.1.2:1234',
    ',Film\nrtp://@239.1.1.3:5004',
  ]);
  const { events } = JSON.parse((await cli('history', '--all')).stdout);
  expect(events.map(({ action }) => action).sort()).toEqual([
    'changed',
    ...Array(4).fill('created'),
    'forgotten',
    'restored',
    'restored',
    'wanted',
  ]);
});

test('a ledger whose address changed is named by every command, and adopted beside a running gateway', async () => {
  const folder = scratchFolder();
  const port = await freePort();
  await startAppliance(port);
  const moved = await startAppliance(port, '127.0.0.2');
  const at = (number) => ({ XDG_STATE_HOME: folder.path, NMM_URL: `http://127.0.0.${number}:${port}` });
  const csv =
    'name,card,channel,destination,logo\n新闻频道新闻频道新闻频道新闻频道新闻频道新闻频道新闻频道新闻频道,0,1,[ff05::1]:1234,\nTwo,0,2,239.1.1.2:1234,http://logos.example/a-long-name.png\nTwo,0,3,239.1.1.3:1234,\n';
  const piped = startProcess(process.execPath, [CLI, 'apply', '-'], { env: at(1) });
  piped.child.stdin.end(csv);
  expect([await piped.exited, piped.stdout]).toEqual([0, '3 created.\n']);
  const widths = (await runCli(['list'], at(1))).stdout
    .trimEnd()
    .split('\n')
    .map((line) => line.replace(/\p{sc=Han}/gu, '..').replace(/(?<=state)/, '  ').length);
  expect([new Set(widths).size, widths[0] <= 80]).toEqual([1, true]);

  const notice = /3 entries of http:\/\/127.0.0.1.*nmm-gateway adopt/;
  const file = folder.write('lineup.csv', csv);
  for (const [args, status] of [
    [['list'], 0],
    [['restore'], 1],
    [['apply', file, '--dry-run'], 0],
    [['check'], 0],
    [['doctor'], 0],
  ]) {
    const result = await runCli(args, at(2));
    expect([args, result.status, result.stdout + result.stderr]).toEqual([
      args,
      status,
      expect.stringMatching(notice),
    ]);
  }
  const gateway = await serveCli(['serve'], at(2));
  await gateway.waitFor(notice);

  await gateway.post('/streams', {
    name: 'Own',
    card: 0,
    channel: 9,
    destinationHost: '239.1.1.9',
    destinationPort: 1,
  });
  expect(await runCli(['adopt'], at(2))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('overwrite'),
  });
  expect((await runCli(['forget', 'own'], at(2))).status).toBe(0);
  expect(await runCli(['adopt', 'elsewhere'], at(2))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('There is: 3 entries'),
  });
  expect(await runCli(['adopt'], at(2))).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('3 entries'),
  });
  expect((await gateway.get('/lineup-history')).body.events[0]).toMatchObject({ action: 'adopted' });

  expect(await runCli(['forget', 'Two'], at(2))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('2 entries have that name'),
  });
  for (const address of ['[ff05:0::1]:1234', '239.1.1.2:1234'])
    expect((await runCli(['forget', address], at(2))).status).toBe(0);
  await gateway.post('/lineup/restore');
  expect(streamsOf(moved).slice(1)).toEqual([['127.0.0.2', 3, '239.1.1.3', false]]);
});
