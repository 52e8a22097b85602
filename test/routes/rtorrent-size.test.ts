import { expect, test } from 'vitest';
import { expectProblem } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';
import { fault } from '../support/peer.js';

test('the rtorrent profile knows the size fault of version 0.16', async () => {
  const tooLarge = () => fault(-509, 'Content size exceeds maximum XML-RPC limit');
  const { gateway } = await runWithPeer(tooLarge, { profile: 'rtorrent' });
  const answer = await gateway.post('/torrents/file', 'de', { 'content-type': 'application/x-bittorrent' });
  expect(expectProblem(answer, 413, 'upstream-fault').detail).toContain('network.xmlrpc.size_limit');
});
