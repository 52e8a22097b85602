import { expect, test } from 'vitest';
import { EXPRESSES, runHostExample } from '../support/host.js';
import { openPage } from './browser.js';
import { execute, expand } from './swagger.js';

test.each(EXPRESSES)("Execute works at /tv/docs under %s, with the host's cookie", async (express) => {
  const host = await runHostExample(express);
  const { page, errors, requests } = await openPage(`${host.url}/login`);
  expect(await execute(await expand(page, 'post', '/streams'))).toMatchObject({
    status: 201,
    body: { id: 1 },
  });
  expect(errors).toEqual([]);
  expect(requests.filter((url) => !url.startsWith(`${host.url}/tv/`))).toEqual([`${host.url}/login`]);
  await host.waitFor(/"path":"\/streams".*"caller":"operator"/);
});
