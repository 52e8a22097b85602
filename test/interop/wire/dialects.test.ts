import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectProblem } from '../../support/client.js';
import { projectPath, scratchFolder } from '../../support/files.js';
import { QUIET, runGateway } from '../../support/gateway.js';
import { runProcess, startProcess } from '../../support/processes.js';

const serverFile = (name) => projectPath(`test/interop/servers/${name}`);
const FROM_JAVASCRIPT = { $dateTime: '2026-03-04T05:06:07.890Z' };

/** Starts a server, and gives a function that calls it in a dialect. */
async function serve(command, ...args) {
  const [, port] = await startProcess(command, args).waitFor(/^port (\d+)\n/m);
  return async (dialect, method, ...params) => {
    const server = { url: `http://127.0.0.1:${port}/RPC2`, profile: 'none', ...QUIET, dialect };
    const gateway = await runGateway({ upstreams: { server } });
    const answer = await gateway.call(method, ...params);
    // Perl's server takes one connection at a time.
    await gateway.close();
    return answer;
  };
}

test('CPython with use_builtin_types gets its dates by one setting, and every other dialect', async () => {
  const call = await serve('python3', serverFile('builtin-types-server.py'));
  const show = async (dialect, value) => (await call(dialect, 'show', value)).body.result;
  expectProblem(await call({}, 'show', FROM_JAVASCRIPT), 422, 'upstream-fault');
  expect(await show({ dates: 'UTC' }, FROM_JAVASCRIPT)).toBe('datetime.datetime(2026, 3, 4, 5, 6, 7)');
  expect(await show({ dates: 'Asia/Tokyo' }, FROM_JAVASCRIPT)).toBe(
    'datetime.datetime(2026, 3, 4, 14, 6, 7)',
  );
  expect(await show({ extensions: 'apache' }, [null, 2 ** 40])).toBe('[None, 1099511627776]');
  expect(await show({ charset: 'iso-8859-15' }, { ö: '€' })).toBe("{'\\xf6': '\\u20ac'}");
  expect(await show({ charset: 'utf-16' }, '📺')).toBe("'\\U0001f4fa'");
});

test("xmlrpc-c takes JavaScript's date by default, and speaks Apache's extensions", async () => {
  const program = join(scratchFolder().path, 'server');
  const libraries = ['xmlrpc_server_abyss', 'xmlrpc_server', 'xmlrpc', 'xmlrpc_util'].map(
    (name) => `-l${name}`,
  );
  const { status, stderr } = await runProcess('cc', [
    serverFile('xmlrpc-c-server.c'),
    '-o',
    program,
    ...libraries,
  ]);
  expect(status, stderr).toBe(0);
  const call = await serve(program);
  const echo = async (dialect, ...params) => (await call(dialect, 'echo', ...params)).body.result;
  const withOffset = { $dateTime: '2026-03-04T10:06:07+05:00' };

  expect(await echo({}, FROM_JAVASCRIPT)).toEqual(['2026-03-04T05:06:07']);
  expect((await call({ dates: 'exact' }, 'echo', FROM_JAVASCRIPT)).body.fault).toBeDefined();
  expect(await echo({ dates: 'UTC' }, withOffset)).toEqual(['2026-03-04T05:06:07']);
  expect(await echo({ extensions: 'apache' }, null, 2 ** 40)).toEqual([null, 2 ** 40]);
});

test("Perl's RPC::XML is read though it labels UTF-8 as ASCII, and gets dates and Latin-1", async () => {
  const call = await serve('perl', serverFile('perl-server.pl'));
  expect((await call({}, 'city')).body).toEqual({ result: 'Köln €' });
  expect((await call({}, 'show', FROM_JAVASCRIPT)).body).toEqual({ result: 'at 20260304T05:06:07Z' });
  expect((await call({ charset: 'latin1' }, 'codes', 'ö\r')).body).toEqual({ result: '246,13' });
});
