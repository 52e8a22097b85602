import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { eventually, expectProblem } from '../../support/client.js';
import { runGateway } from '../../support/gateway.js';
import { examplesOf } from './examples.js';
import { startWordPress } from './wordpress-server.js';

// One test, so that WordPress is installed once.
test('WordPress has a REST API for its posts', async () => {
  const { upstream, php } = await startWordPress();
  const mistyped = { ...upstream, password: 'mistyped' };
  const gateway = await runGateway({ log: { level: 'debug' }, upstreams: { blog: upstream, mistyped } });
  await expectNoOutreach(php, upstream.url);
  await runExamples(gateway);
  await expectRightDates(gateway, php);
  await expectOnlyPostsDeleted(gateway, php);
  await expectRefusals(gateway);
  await expectWatchToBackOff(gateway);

  const outputs = [(await gateway.get('/openapi.json')).text, (await gateway.get('/admin/config')).text];
  expect(outputs.join() + JSON.stringify(gateway.logs)).not.toContain(upstream.password);
});

async function expectNoOutreach(php, ownUrl) {
  const found = await php(`return [
    'mail' => apply_filters('pre_wp_mail', null, []),
    'http' => wp_remote_get('${ownUrl}')->get_error_code(),
    'cron' => !DISABLE_WP_CRON,
    'pingbacks' => (bool) get_option('default_pingback_flag'),
    'pingSites' => get_option('ping_sites'),
  ];`);
  expect(found).toEqual({ mail: false, http: 'offline', cron: false, pingbacks: false, pingSites: '' });
}

async function runExamples(gateway) {
  const example = await examplesOf(gateway);
  const created = await example.createPost();
  const sent = { title: 'Hello', content: '<p>A first post.</p>' };
  const id = expect.stringMatching(/^\d+$/);
  expect([created.status, created.body]).toEqual([201, { id, ...sent, dateGmt: expect.any(String) }]);
  const post = {
    id: created.body.id,
    ...sent,
    excerpt: '',
    status: 'draft',
    dateGmt: '2026-03-04T05:06:07',
    modifiedGmt: expect.any(String),
    link: expect.stringContaining('http://127.0.0.1:'),
  };
  expect((await gateway.get(created.headers.location)).body).toEqual(post);
  expect((await gateway.get('/posts?status=draft&search=first')).body).toEqual([post]);
  expect((await example.listPosts()).body).toHaveLength(2);
  expect((await gateway.get('/posts?limit=1&offset=1')).body).toHaveLength(1);

  const title = 'Grüße, C:\\temp & "😀"';
  expect((await gateway.send('PATCH', created.headers.location, { title, excerpt: null })).status).toBe(204);
  expect((await gateway.get(created.headers.location)).body).toEqual({ ...post, title });

  expect((await example.changePost()).status).toBe(204);
  expect((await example.deletePost()).status).toBe(204);
  expect((await example.getPost()).body).toMatchObject({ ...sent, status: 'trash' });
  expect((await example.deletePost()).status).toBe(204);
  expectProblem(await example.deletePost(), 404, 'not-found');
  expectProblem(await example.getPost(), 404, 'not-found');
}

async function expectRightDates(gateway, php) {
  const instant = new Date(Date.UTC(2021, 6, 4, 5, 6, 7, 890)).toISOString();
  for (const dateGmt of [instant, '2021-07-04T10:06:07+05:00', '2021-07-04T05:06:07'])
    await gateway.post('/posts', { title: 'Dated', status: 'publish', dateGmt });
  const { headers } = await gateway.post('/posts', { title: 'Dated' });
  await gateway.send('PATCH', headers.location, { dateGmt: instant });

  const query = `SELECT post_date_gmt, post_date FROM wp_posts WHERE post_title = 'Dated' AND post_type = 'post'`;
  expect(await php(`return $wpdb->get_results("${query}", ARRAY_N);`)).toEqual(
    Array(4).fill(['2021-07-04 05:06:07', '2021-07-04 07:06:07']),
  );
}

async function expectOnlyPostsDeleted(gateway, php) {
  const types = ['attachment', 'wp_block', 'page'];
  const ids = await php(`return array_map(
    fn ($type) => wp_insert_post(['post_type' => $type, 'post_title' => 'Kept']), ${JSON.stringify(types)});`);
  for (const id of ids) expectProblem(await gateway.send('DELETE', `/posts/${id}`), 404, 'not-found');
  expect(await php(`return array_map('get_post_type', [${ids}]);`)).toEqual(types);
}

async function expectWatchToBackOff(gateway) {
  const tries = () =>
    gateway.logs.filter(({ upstream, method }) => upstream === 'mistyped' && method === 'wp.getPosts').length;
  const before = tries();
  const stream = await gateway.watch('/upstreams/mistyped/posts');
  await eventually(() => expect(stream.problems).toHaveLength(1));
  // Long enough for two more polls.
  await sleep(2500);
  expect(tries() - before).toBe(1);
}

async function expectRefusals(gateway) {
  const refused = expectProblem(await gateway.get('/upstreams/mistyped/posts'), 502, 'upstream-fault');
  expect(refused.detail).toContain('Correct its user and password');
  expectProblem(await gateway.post('/posts', {}), 422, 'validation-failed');
  expectProblem(await gateway.post('/posts', { title: 'Mine', user: 'admin' }), 422, 'validation-failed');
  expectProblem(await gateway.call('pingback.ping'), 404, 'unknown-method');
  // /rpc lends nobody the gateway's login.
  expectProblem(await gateway.call('wp.getProfile', 0, '', ''), 422, 'upstream-fault', {
    fault: { code: 403 },
  });
}
