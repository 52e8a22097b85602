import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { channel, createAppliance, entriesOf, eventsOf, resultsOf } from '../../support/appliance.js';
import { eventually } from '../../support/client.js';
import { projectPath, scratchFolder } from '../../support/files.js';
import { QUIET, runGateway } from '../../support/gateway.js';
import { startPeer } from '../../support/peer.js';
import { CLI, runCli, startProcess, whenListening } from '../../support/processes.js';
import { expectStoredLineup } from '../../support/stored-lineup.js';
import { startRedis } from '../servers/start.js';

// The releases that wrote formats 1 and 2 are built from the history. A shallow clone lacks it, and has only the fixtures.
const RELEASES = [
  ['699be3a', 1],
  ['8f29a38', 2],
];
const hasHistory = spawnSync('git', ['cat-file', '-e', RELEASES[0][0]], { cwd: projectPath() }).status === 0;

const createStore = async (kind) =>
  kind === 'disk' ? { dir: scratchFolder().path } : { redis: (await startRedis()).url, prefix: 'tv[1]' };

describe.skipIf(!hasHistory).each(RELEASES)('what %s stored', (commit, format) => {
  let release;
  beforeAll(() => {
    release = mkdtempSync(join(tmpdir(), 'nmm-gateway-release-'));
    symlinkSync(projectPath('node_modules'), join(release, 'node_modules'));
    const build = `git archive ${commit} | tar -xC "$0" && node_modules/.bin/tsc -p "$0" --noCheck --declaration false`;
    expect(spawnSync('sh', ['-c', build, release], { cwd: projectPath() }).status).toBe(0);
  });
  afterAll(() => rmSync(release, { recursive: true }));

  const startRelease = (config) =>
    startProcess(
      process.execPath,
      [join(release, 'dist/cli/main.js'), 'serve', '--config', scratchFolder().write('old.yaml', config)],
      { env: { GATEWAY_PORT: '0' } },
    );
  const keyed = (gateway) => gateway.post('/streams', channel(3), { 'idempotency-key': 'k' });

  test.each(['disk', 'Redis'])(
    'on %s opens whole with its keys, and a gateway of that release can no longer change it',
    async (kind) => {
      const store = await createStore(kind);
      const appliance = createAppliance();
      const peer = await startPeer(appliance.handle);
      const upstream = { url: peer.url, ...QUIET };
      const config = {
        store,
        upstreams: { default: upstream, retired: { ...upstream, url: `${peer.url}/retired` } },
      };
      const old = await whenListening(startRelease(config));
      await old.post('/lineup', [channel(1, { name: 'News' }), channel(2, { dvbHost: 'cards.example' })]);
      await old.post('/upstreams/retired/streams', channel(9));
      await keyed(old);
      const entries = await entriesOf(old);
      const events = format === 1 ? [] : await eventsOf(old);

      const gateway = await runGateway({ store, upstreams: { default: upstream } });
      expect([await entriesOf(gateway), (await keyed(gateway)).headers['idempotency-replayed']]).toEqual([
        entries,
        'true',
      ]);
      expect(await eventsOf(gateway)).toEqual(events);
      await gateway.post('/lineup', [channel(1, { name: 'Sport', channel: 41 })]);
      const wanted = await entriesOf(gateway);
      await old.post('/lineup/restore');
      await old.send('DELETE', '/lineup/239.1.1.1/1234');
      expect((await old.post('/streams', channel(4))).headers['ledger-recorded']).toBe('false');
      await old.waitFor(/format 3|newer format/);
      if (kind === 'disk') expect(await startRelease(config).exited).toBe(1);
      expect(await entriesOf(gateway)).toEqual(wanted);

      await gateway.reload({ store, upstreams: { tv: upstream } });
      const spare = { ...upstream, url: `${peer.url}/spare` };
      await gateway.reload({
        store,
        upstreams: { tv: { ...upstream, url: peer.url.replace('127.0.0.1', 'localhost') }, spare },
      });
      appliance.reboot();
      expect(resultsOf(await gateway.post('/lineup/restore'))).toEqual(Array(3).fill('created'));
      expect([...appliance.streams.values()].map(([dvbHost, , number]) => [dvbHost, number])).toEqual([
        ['localhost', 41],
        ['cards.example', 1],
        ['localhost', 1],
      ]);

      expect((await gateway.get('/upstreams/spare/lineup')).body.warnings).toEqual([
        {
          detail: expect.stringContaining(
            format === 1 ? '1 entry from an earlier release' : '1 entry of "retired"',
          ),
        },
      ]);
      const file = scratchFolder().write('new.yaml', { store, upstreams: { tv: upstream, spare } });
      expect((await runCli(['adopt', '--config', file, '--upstream', 'spare'])).status).toBe(0);
      expect((await gateway.get('/upstreams/spare/lineup')).body.entries).toMatchObject([channel(9)]);
    },
  );

  test.each(['disk', 'Redis'])(
    'on %s still serves that release after each command that only reads',
    async (kind) => {
      const peer = await startPeer(createAppliance().handle);
      const config = { store: await createStore(kind), upstreams: { tv: { url: peer.url, ...QUIET } } };
      const old = await whenListening(startRelease(config));
      await old.post('/lineup', [channel(1, { name: 'News' })]);

      const folder = scratchFolder();
      const rows = folder.write('rows.json', JSON.stringify([channel(1), channel(2)]));
      const outputs = [];
      for (const words of [['list'], ['history'], ['check'], ['doctor'], ['apply', rows, '--dry-run']])
        outputs.push(await runCli([...words, '--config', folder.write('new.yaml', config)]));
      expect(outputs.map(({ status }) => status)).toEqual([0, 0, 0, 0, 0]);
      expect(outputs[0].stdout).toContain('News');

      expect(resultsOf(await old.post('/lineup', [channel(1), channel(2)]))).toEqual(['present', 'created']);
      const restarted = await whenListening(startRelease(config));
      expect(await entriesOf(restarted)).toHaveLength(2);
    },
  );

  test('on disk is whole after a kill at any moment of its migration', async () => {
    const [peer, original] = [await startPeer(createAppliance().handle), scratchFolder().path];
    const configFor = (dir) => ({ store: { dir }, upstreams: { tv: { url: peer.url, ...QUIET } } });
    const old = await whenListening(startRelease(configFor(original)));
    await old.post(
      '/lineup',
      Array.from({ length: 50 }, (_, number) => channel(number)),
    );
    const entries = await entriesOf(old);
    old.child.kill('SIGTERM');
    await old.exited;

    for (const delayMs of [0, 2, 8, 16]) {
      const folder = scratchFolder();
      cpSync(join(original, 'store.mdb'), join(folder.path, 'store.mdb'));
      const { child, exited } = startProcess(
        process.execPath,
        [CLI, 'serve', '--config', folder.write('new.yaml', configFor(folder.path))],
        { env: { GATEWAY_PORT: '0' } },
      );
      // The migration follows this line at once. The process that holds the file dies too.
      await new Promise((resolve) =>
        child.stdout.on('data', (text) => text.includes('calling http') && resolve()),
      );
      const holder = Number(
        readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8').split(' ')[0],
      );
      await sleep(delayMs);
      for (const pid of [holder, child.pid]) process.kill(pid, 'SIGKILL');
      await exited;
      const gateway = await runGateway(configFor(folder.path));
      await eventually(async () => expect(await entriesOf(gateway)).toEqual(entries));
      expect((await gateway.get('/lineup.csv')).text).not.toContain('127.0.0.1');
      await gateway.close();
    }
  });
});

test.each([1, 2, 3])('a line-up stored in Redis in format %i opens whole', async (format) => {
  const { url } = await startRedis();
  const client = new Redis(url);
  const hashes = JSON.parse(readFileSync(projectPath(`test/fixtures/redis-lineup-${format}.json`), 'utf8'));
  for (const [key, fields] of Object.entries(hashes)) await client.hset(key, fields);
  client.disconnect();
  await expectStoredLineup({ redis: url }, format);
});
