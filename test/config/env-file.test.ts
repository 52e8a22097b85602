import { expect, onTestFinished, test } from 'vitest';
import { startGateway } from '../../gateway/index.js';
import { createClient, eventually } from '../support/client.js';
import { scratchFolder } from '../support/files.js';
import { startPeer } from '../support/peer.js';

async function runWithEnvFile(content, env = {}) {
  // Letter by letter, so that it is not taken for a quoted password.
  const peer = await startPeer(({ headers }) => [
    ...Buffer.from(headers.authorization?.slice(6) ?? '', 'base64').toString(),
  ]);
  const folder = scratchFolder();
  const logs = [];
  const gateway = await startGateway({
    envFile: folder.write('.env', content),
    env: { NMM_URL: peer.url, NMM_USER: 'u', GATEWAY_PORT: '0', ...env },
    logTo: { write: (line) => logs.push(JSON.parse(line).msg) },
  });
  onTestFinished(() => gateway.close());
  const client = createClient(() => gateway.url);
  return { folder, logs, password: async () => (await client.call('m')).body.result.join('').slice(2) };
}

test.each([
  ['\ufeff# The appliance\r\n\r\nexport NMM_PASSWORD=jörg\r\n', 'jörg'],
  [Buffer.from('\ufeffNMM_PASSWORD = a b # a comment', 'utf16le'), 'a b'],
  ['NMM_PASSWORD="a#b " # a "comment"', 'a#b '],
  ["NMM_PASSWORD='$a\"\\n'", '$a"\\n'],
  ['OTHER="one\nNMM_URL two"\nNMM_PASSWORD=a=b', 'a=b'],
  ['NMM_TLS_LEGACY=\nNMM_PASSWORD: a', 'a'],
])('file %# gives its password, and the log names it', async (content, meant) => {
  const { password, logs, folder } = await runWithEnvFile(content);
  expect(await password()).toBe(meant);
  expect(logs[0]).toContain(`settings read from ${folder.path}/.env`);
});

test.each([
  ['NMM_PASSWORD=hush#1', 'A "#" would cut the value of NMM_PASSWORD short. Put the value in single quotes'],
  ['NMM_PASSWORD=#hush', 'A "#" would cut'],
  ['NMM_PASSWORD="hush', 'The quotes of NMM_PASSWORD'],
  ['NMM_PASSWORD="hush"1', 'The quotes of NMM_PASSWORD'],
  ['NMM_PASSWORD=“hush”', 'The quotes of NMM_PASSWORD'],
  ['GATEWAY_API_KEYS hush', 'Is not of the form NAME=value'],
  ['set NMM_PASSWORD=hush', 'Is not of the form NAME=value'],
  ['export NMM_PROFILE=none NMM_PASSWORD=hush', 'Another variable follows NMM_PROFILE'],
])('the line %s is named, and not quoted', async (line, cause) => {
  const { message } = await runWithEnvFile(`A="1\n2"\n${line}\nB=2`).catch((error) => error);
  expect(message).toContain(`.env:3: ${cause}`);
  expect(message).not.toContain('hush');
});

test('the lines of other programs get a warning at most', async () => {
  const { logs } = await runWithEnvFile('source other\nCOLOUR=#fff\nDB=${A}\nNODE_TLS_REJECT_UNAUTHORIZED=0');
  expect(logs.flatMap((line) => /\.env:(\d).*The line is ignored/.exec(line)?.[1] ?? [])).toEqual([
    '1',
    '2',
    '4',
  ]);
});

test('a real variable wins, over a twin and a rival too, unless it is empty', async () => {
  const file = 'NMM_PASSWORD=filed';
  const NMM_PASSWORD_FILE = scratchFolder().write('secret', 'twin');
  expect(await (await runWithEnvFile(file, { NMM_PASSWORD: 'real' })).password()).toBe('real');
  expect(await (await runWithEnvFile(file, { NMM_PASSWORD_FILE })).password()).toBe('twin');
  expect(await (await runWithEnvFile(file, { NMM_PASSWORD: '' })).password()).toBe('filed');
  const pinned = { NMM_URL: '127.0.0.1:1', NMM_TLS_FINGERPRINT: 'ab'.repeat(32) };
  expect((await runWithEnvFile('NMM_TLS_INSECURE=true', pinned)).logs.join()).not.toContain(
    'any certificate',
  );
});

test('a change of the file is picked up', async () => {
  const { folder, password } = await runWithEnvFile('NMM_PASSWORD=old');
  folder.write('.env', 'NMM_PASSWORD=new');
  await eventually(async () => expect(await password()).toBe('new'));
});
