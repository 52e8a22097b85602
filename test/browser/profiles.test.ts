import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { startRosMaster, startRtorrent, startSupervisorOnSocket } from '../interop/profiles/servers.js';
import { startWordPress } from '../interop/profiles/wordpress-server.js';
import { projectPath } from '../support/files.js';
import { runGateway } from '../support/gateway.js';
import { startPeer } from '../support/peer.js';
import { serveCli } from '../support/processes.js';
import { openPage, photograph } from './browser.js';
import { execute, expand } from './swagger.js';

async function startRosWithNode() {
  const master = await startRosMaster();
  const bare = await runGateway({ upstreams: { ros: { url: master.upstream.url, profile: 'none' } } });
  await bare.call(
    'registerPublisher',
    '/rosout',
    '/rosout_agg',
    'rosgraph_msgs/Log',
    (await startPeer(() => [1, '', 0])).url,
  );
  return master;
}

function exampleTorrent() {
  const [, base64] = /example: (ZDg6\S+)/.exec(
    readFileSync(projectPath('config/profiles/rtorrent.yaml'), 'utf8'),
  );
  return {
    name: 'example.torrent',
    mimeType: 'application/x-bittorrent',
    buffer: Buffer.from(base64, 'base64'),
  };
}

// Each profile's operations, in an order in which their examples follow from one another.
test.each([
  ['supervisor', startSupervisorOnSocket, 'listProcesses startProcess getProcess readProcessLog stopProcess'],
  [
    'rtorrent',
    startRtorrent,
    'addTorrent listTorrents getTorrent startTorrent stopTorrent removeTorrent addTorrentFile',
  ],
  ['ros', startRosWithNode, 'listTopics listNodes getNode setParam listParams getParam deleteParam'],
  ['wordpress', startWordPress, 'createPost listPosts getPost changePost deletePost'],
])(
  'with only a URL, a login and the profile %s, the first Execute of every route succeeds',
  async (profile, start, order) => {
    const { url, user = '', password = '' } = (await start()).upstream;
    const gateway = await serveCli(['serve'], {
      NMM_URL: url,
      NMM_USER: user,
      NMM_PASSWORD: password,
      NMM_PROFILE: profile,
    });
    const declared = Object.entries((await gateway.get('/openapi.json')).body.paths)
      .filter(([path]) => !/^\/(rpc|batch|upstreams|healthz|readyz|metrics|admin|problems)/.test(path))
      .flatMap(([path, item]) =>
        Object.entries(item).map(([verb, { operationId }]) => ({ path, verb, operationId })),
      );
    expect(declared.map(({ operationId }) => operationId).sort()).toEqual(order.split(' ').sort());

    const { page, errors } = await openPage(`${gateway.url}/docs`);
    expect(await page.locator('.info .title').innerText()).toContain(profile);
    await photograph(page, `swagger-${profile}-routes`);
    for (const operationId of order.split(' ')) {
      const { verb, path } = declared.find((each) => each.operationId === operationId);
      const block = await expand(page, verb, path);
      if (operationId === 'addTorrentFile')
        await block.locator('input[type=file]').setInputFiles(exampleTorrent());
      const { status, body } = await execute(block);
      expect(status, `${operationId}: ${body?.detail}`).toBeLessThan(300);
    }
    expect(errors).toEqual([]);
  },
);
