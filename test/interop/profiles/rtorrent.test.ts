import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually, expectProblem, pointersOf } from '../../support/client.js';
import { runGateway } from '../../support/gateway.js';
import { examplesOf } from './examples.js';
import { startRtorrent } from './servers.js';

const bencode = (text) => `${text.length}:${text}`;

/** A private torrent of one byte. With DHT off, its "dht://" is no tracker, so nothing is announced. */
function createTorrent(name, more = '') {
  const info = `d6:lengthi1e4:name${bencode(name)}12:piece lengthi16384e6:pieces20:${'a'.repeat(20)}7:privatei1ee`;
  return {
    hash: hash('sha1', info).toUpperCase(),
    torrent: btoa(`d8:announce6:dht://4:info${info}${more}e`),
  };
}

async function start(moreConfig?) {
  const { upstream, folder } = await startRtorrent(moreConfig);
  const gateway = await runGateway({ upstreams: { rtorrent: upstream } });
  await gateway.discovered();
  return { gateway, folder };
}

test('the examples add, show, start, stop and remove a torrent', async () => {
  const { gateway } = await start();
  const example = await examplesOf(gateway);
  await gateway.post('/torrents', { torrent: createTorrent('another').torrent });
  expect((await example.addTorrent()).status).toBe(202);
  const { body: torrent } = await example.getTorrent();
  expect(torrent).toEqual({
    hash: expect.stringMatching(/^[0-9A-F]{40}$/),
    name: 'example',
    sizeBytes: 1,
    completedBytes: 0,
    started: false,
    active: false,
    message: '',
  });
  expect((await example.listTorrents()).body).toEqual([
    expect.objectContaining({ name: 'another' }),
    torrent,
  ]);
  expect((await gateway.get(`/torrents/${torrent.hash.toLowerCase()}`)).body).toEqual(torrent);

  expect((await example.startTorrent()).status).toBe(204);
  const started = [{ ...torrent, started: true, active: true }];
  await eventually(async () => expect((await gateway.get('/torrents?view=started')).body).toEqual(started));
  expect((await example.stopTorrent()).status).toBe(204);
  expect((await example.getTorrent()).body).toEqual(torrent);

  expect((await example.removeTorrent()).status).toBe(204);
  expectProblem(await example.removeTorrent(), 404, 'not-found');
  expectProblem(await example.getTorrent(), 404, 'not-found');
  expect((await gateway.get('/upstreams')).body.upstreams[0].warnings).toEqual([]);
});

test('a .torrent file is taken as it is, up to what rTorrent takes', async () => {
  const { hash, torrent } = createTorrent('large', `7:padding${bencode('\xff'.repeat(1_500_000))}`);
  const upload = ({ gateway }) =>
    gateway.post('/torrents/file', Buffer.from(torrent, 'base64'), {
      'content-type': 'application/x-bittorrent',
    });
  expect(expectProblem(await upload(await start()), 413, 'upstream-fault').detail).toContain('size_limit');
  const raised = await start('network.xmlrpc.size_limit.set = 16M');
  expect((await upload(raised)).status).toBe(202);
  expect((await raised.gateway.get(`/torrents/${hash}`)).body.name).toBe('large');
});

test('no method that takes a command or a path is open to /rpc or /batch', async () => {
  const { gateway } = await start();
  expect((await gateway.call('system.client_version')).body.result).toMatch(/^0\.\d+/);
  const methods = `execute execute2 execute.throw execute.capture load.normal load.raw load.raw_start d.multicall2
    d.multicall.filtered f.multicall system.multicall schedule2 method.insert method.set_key import try_import branch
    catch try and view.filter event.download.erased file.append system.env d.directory.set d.tied_to_file.set`;
  const calls = methods.split(/\s+/).map((method) => ({ method }));
  for (const { method } of calls) expectProblem(await gateway.call(method), 404, 'unknown-method');
  const { results } = (await gateway.post('/batch', { calls })).body;
  expect(results.map(({ problem }) => problem.code)).toEqual(calls.map(() => 'unknown-method'));
});

test('what a caller sends stays data', async () => {
  const { gateway, folder } = await start();
  const marker = join(folder.path, 'marker');
  const command = `execute.throw=touch,${marker}`;
  for (const text of [command, `$${command}`, `main,${command}`].map(encodeURIComponent)) {
    expectProblem(await gateway.get(`/torrents?view=${text}`), 404, 'not-found');
    expect(pointersOf(await gateway.get(`/torrents/${text}`))).toEqual(['/hash']);
  }
  expect(pointersOf(await gateway.get(`/torrents?c1=${command}`))).toEqual(['/c1']);

  // rTorrent keeps its own state in a torrent's file, and deletes the file that a removed torrent is tied to.
  const kept = folder.write('kept', 'x');
  const state = `8:rtorrentd12:tied_to_file${bencode(kept)}e22:rtorrent_meta_downloadd8:commandsl${bencode(command)}ee`;
  const { hash, torrent } = createTorrent('$cat=a', state);
  await gateway.post('/torrents', { torrent });
  expect((await gateway.get(`/torrents/${hash}`)).body.name).toBe('$cat=a');
  for (const { name } of (await gateway.get('/rpc')).body.methods) {
    await gateway.call(name, '', `$${command}`, command);
    if (name !== 'd.erase') await gateway.call(name, hash, `$${command}`, command);
  }
  expect((await gateway.send('DELETE', `/torrents/${hash}`)).status).toBe(204);
  expect([existsSync(marker), existsSync(kept)]).toEqual([false, true]);
});
