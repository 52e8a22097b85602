import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, gunzipSync } from 'node:zlib';
import { open } from 'lmdb';
import { expect, test } from 'vitest';
import { inspectStore } from '../../gateway/store/inspect.js';
import { eventually, expectProblem, STREAM } from '../support/client.js';
import { projectPath, scratchFolder } from '../support/files.js';
import { QUIET, runGateway, runWithPeer } from '../support/gateway.js';
import { startPeer } from '../support/peer.js';
import { expectFixtureLedger, LIMITS, listOf, put, runStore } from '../support/stores.js';

const FORMAT_1 = gunzipSync(readFileSync(projectPath('test/fixtures/disk-store-1.mdb.gz')));
const PAGE = 4096;
const keyed = (gateway, key) => gateway.post('/streams', STREAM, { 'idempotency-key': key });

function storeOf(bytes) {
  const folder = scratchFolder();
  return { dir: folder.path, file: folder.write('store.mdb', bytes) };
}

test('a key outlives a restart, but never replays the answer of another appliance', async () => {
  const [first, second] = await Promise.all([startPeer(() => 1), startPeer(() => 2)]);
  const store = { dir: scratchFolder().path };
  const configFor = ({ url }) => ({ store, upstreams: { default: { url, ...QUIET } } });
  const before = await runGateway(configFor(first));
  await keyed(before, 'k');
  await before.close();

  const after = await runGateway(configFor(first));
  expect(await keyed(after, 'k')).toMatchObject({
    body: { id: 1 },
    headers: { 'idempotency-replayed': 'true' },
  });
  await after.reload(configFor(second));
  expectProblem(await keyed(after, 'k'), 422, 'idempotency-key-reused');
  expect([first.calls.length, second.calls.length]).toEqual([1, 0]);
});

test('a stored file of format 1 is read, and one in another folder stays apart', async () => {
  const { dir } = storeOf(FORMAT_1);
  expect(await inspectStore({ dir })).toEqual([
    expect.stringContaining(dir),
    'Every record passes its check.',
  ]);
  expect([readdirSync(dir), readFileSync(join(dir, 'store.mdb'))]).toEqual([['store.mdb'], FORMAT_1]);

  const { peer, gateway } = await runWithPeer(() => 1, {}, { store: { dir } });
  expect([(await keyed(gateway, 'stored')).body, peer.calls]).toEqual([{ id: 42 }, []]);
  const [store, other] = await Promise.all([runStore({ dir }), runStore({ dir: scratchFolder().path })]);
  await expectFixtureLedger(store);
  expect((await store.keys.claim('cut off', 'f', LIMITS)).state).toBe('interrupted');
  expect((await other.keys.claim('cut off', 'f', LIMITS)).state).toBe('claimed');
});

test('the default folder is private, and is used only by the commands', async () => {
  const { path } = scratchFolder();
  const options = { isDurableByDefault: true, env: { XDG_STATE_HOME: path } };
  expect((await runStore({}, { env: options.env })).kind).toBe('memory');
  expect((await runStore({ dir: 'none' }, options)).kind).toBe('memory');
  expect((await inspectStore({}, options))[0]).toContain(join(path, 'nmm-gateway'));
  expect(readdirSync(path)).toEqual([]);

  expect((await runStore({}, options)).kind).toBe('disk');
  const modeOf = (name) => statSync(join(path, name)).mode & 0o777;
  expect([modeOf('nmm-gateway'), modeOf('nmm-gateway/store.mdb')]).toEqual([0o700, 0o600]);
});

test('a folder that cannot be written is a warning by default, and an error if it was named', async () => {
  const file = scratchFolder().write('file', '');
  const store = await runStore({}, { isDurableByDefault: true, env: { XDG_STATE_HOME: file } });
  expect([store.kind, store.notices]).toEqual(['memory', [expect.stringMatching(/not a folder.*in memory/)]]);
  for (const use of [runStore, inspectStore])
    await expect(use({ dir: join(file, 'state') })).rejects.toThrow(/not a folder.*store\.dir/);
});

test.each([
  ['empty', () => Buffer.alloc(0)],
  ['garbage', (bytes) => bytes.fill('garbage')],
  ['cut short', (bytes) => bytes.subarray(0, 2 * PAGE)],
  ['without its second header', (bytes) => bytes.fill(0, PAGE, 2 * PAGE)],
  ['zeroed after its headers', (bytes) => bytes.fill(0, 2 * PAGE)],
  [
    'changed in one letter',
    (bytes) => Buffer.from(bytes.toString('latin1').replaceAll('name', 'nbme'), 'latin1'),
  ],
])('a file that is %s is refused and left alone, even in the default folder', async (_name, damage) => {
  const bytes = damage(Buffer.from(FORMAT_1));
  const { path } = scratchFolder();
  mkdirSync(join(path, 'nmm-gateway'));
  const file = join(path, 'nmm-gateway/store.mdb');
  writeFileSync(file, bytes);
  const opening = runStore({}, { isDurableByDefault: true, env: { XDG_STATE_HOME: path } });
  await expect(opening).rejects.toThrow(`${file} is damaged`);
  expect(readFileSync(file).equals(bytes)).toBe(true);
});

test('a newer format is refused and left alone', async () => {
  const { dir, file } = storeOf(FORMAT_1);
  const database = open({ path: file, encoding: 'string', overlappingSync: false });
  database.putSync('format', `${crc32('format4').toString(16).padStart(8, '0')}4`);
  await database.close();
  const bytes = readFileSync(file);
  for (const use of [runStore, inspectStore]) await expect(use({ dir })).rejects.toThrow(/format 4.*Upgrade/);
  expect(readFileSync(file).equals(bytes)).toBe(true);
});

test('a file that is damaged in use stops keyed writes only, and their outcome is unknown', async () => {
  const { dir, file } = storeOf(FORMAT_1);
  const { peer, gateway } = await runWithPeer(() => 1, {}, { store: { dir } });
  truncateSync(file, 2 * PAGE);
  const { detail } = expectProblem(await keyed(gateway, 'stored'), 503, 'store-unavailable', {
    outcome: 'unknown',
  });
  expect([detail, peer.calls]).toEqual([expect.stringContaining('damaged'), []]);
  expect((await gateway.post('/streams', STREAM)).status).toBe(201);

  writeFileSync(file, FORMAT_1);
  await eventually(async () => expect((await keyed(gateway, 'stored')).body.id).toBe(42));
});

test('no write is acknowledged into a file that was deleted', async () => {
  const { dir, file } = storeOf(FORMAT_1);
  const store = await runStore({ dir });
  rmSync(file);
  await expect(put(store, 'k', 'v')).rejects.toThrow('removed');
});

test('closing waits for what is on its way', async () => {
  const dir = scratchFolder().path;
  const before = await runStore({ dir });
  const claim = await before.keys.claim('k', 'f', LIMITS);
  void claim.finish('answer');
  void put(before, 'k', 'entry');
  await before.close();
  const after = await runStore({ dir });
  expect([(await after.keys.claim('k', 'f', LIMITS)).answer, await listOf(after)]).toEqual([
    'answer',
    ['entry'],
  ]);
});
