import { expect, test } from 'vitest';
import { QUIET, runGateway, runWithPeer } from '../support/gateway.js';
import { fault, raw, startPeer } from '../support/peer.js';
import { runCli } from '../support/processes.js';

const refuse = () => raw('', 401);
const warningsOf = (gateway) => gateway.logs.map(({ msg }) => msg).filter((msg) => msg.includes('stray'));

const challenge = () => raw('', 401, { 'www-authenticate': 'Digest realm="r", nonce="n", qop="auth"' });

test.each([
  [{ user: 'marker-user\n', authScheme: 'digest' }, challenge, 'its user (NMM_USER) ends in a line break'],
  [{ password: 'marker-pw\n' }, refuse, 'its password (NMM_PASSWORD) ends in a line break'],
  [{ user: 'marker-user ' }, refuse, 'its user (NMM_USER) begins or ends with a space'],
  [{ password: 'marker\u200bpw' }, refuse, 'holds a control character or an invisible one'],
  [
    { login: { call: 'in', params: ['marker-token\n'] } },
    () => false,
    'its login.params ends in a line break',
  ],
  [
    { password: 'marker-pw\n', faults: [{ code: 403, status: 502, refusedLogin: true }] },
    () => fault(403, 'marker-pw is wrong'),
    'ends in a line break',
  ],
])(
  'after a refused login, the log names stray characters once, and no value (%#)',
  async (login, answer, text) => {
    const { gateway } = await runWithPeer(answer, { user: 'ann', password: 'plain', ...login });
    const answers = [await gateway.call('m'), await gateway.call('m')];
    expect(warningsOf(gateway)).toEqual([expect.stringContaining(text)]);
    expect(JSON.stringify([answers, gateway.logs])).not.toContain('marker');
  },
);

test('nothing is said of a login that is accepted, or of a clean one that is refused', async () => {
  const [accepting, refusing] = [await startPeer(() => 1), await startPeer(refuse)];
  const gateway = await runGateway({
    upstreams: {
      a: { url: accepting.url, user: 'ann', password: 'ends in a space ', ...QUIET },
      b: { url: refusing.url, user: 'ann', password: 'two words', ...QUIET },
    },
  });
  expect([(await gateway.call('m')).status, (await gateway.post('/upstreams/b/rpc/m')).status]).toEqual([
    200, 502,
  ]);
  expect(warningsOf(gateway)).toEqual([]);
});

test('doctor says that a refused password ends in a line break', async () => {
  const { url } = await startPeer(refuse);
  const { stdout, stderr } = await runCli(['doctor'], {
    NMM_URL: url,
    NMM_USER: 'ann',
    NMM_PASSWORD: 'marker-pw\n',
  });
  expect(stdout + stderr).toMatch(/FAIL +login[^]*NMM_PASSWORD\) ends in a line break/);
  expect(stdout + stderr).not.toContain('marker');
});
