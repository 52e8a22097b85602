import { expect, test } from 'vitest';
import { pointersOf } from '../support/client.js';
import { QUIET, runGateway } from '../support/gateway.js';

test('the declared document has each route and ledger once, with the components that they use', async () => {
  const url = 'http://127.0.0.1:1/RPC2';
  const gateway = await runGateway({
    upstreams: { tv: { url, ...QUIET }, jobs: { url, profile: 'supervisor', ...QUIET } },
  });
  const { body, text } = await gateway.get('/openapi.json?only=declared');
  const paths = Object.keys(body.paths);
  expect(paths).toEqual(expect.arrayContaining(['/streams', '/lineup', '/upstreams/jobs/processes']));
  expect(
    paths.filter((path) => !/^\/(streams|lineup|upstreams\/(jobs\/processes|-\/lineup))/.test(path)),
  ).toEqual([]);

  const { securitySchemes, ...sections } = body.components;
  const defined = Object.entries(sections).flatMap(([section, members]) =>
    Object.keys(members).map((name) => `${section}/${name}`),
  );
  expect(new Set(defined)).toEqual(new Set(text.match(/(?<=#\/components\/)[^"]+/g)));
  expect(securitySchemes).toBeUndefined();
  expect(text).not.toContain('Tagged');
  expect(pointersOf(await gateway.get('/openapi.json?only=mine'))).toEqual(['/only']);
});
