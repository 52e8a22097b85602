import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { projectPath, scratchFolder } from '../../support/files.js';
import { freePort } from '../../support/ports.js';
import { runProcess, startProcess, whenPortOpens } from '../../support/processes.js';

// Each starts a server that others wrote, on loopback, and gives the settings of an upstream for it.

const serverFile = (name) => projectPath(`test/interop/servers/${name}`);
const plainUpstream = (port, path) => ({ url: `http://127.0.0.1:${port}${path}`, profile: 'none' });

async function succeed(command, args, cwd) {
  const { status, stderr } = await runProcess(command, args, { cwd });
  expect(status, stderr).toBe(0);
}

async function serve(port, command, args, cwd) {
  const started = startProcess(command, args, { cwd });
  const failure = started.exited.then(
    () => new Error(`${command} ended:\n${started.stdout}${started.stderr}`),
  );
  const error = await Promise.race([whenPortOpens(port), failure]);
  if (error) throw error;
  return started;
}

/** `tls` is "modern", "legacy" (TLS 1.0 alone, with a 1024-bit key and SHA-1), or absent. */
export async function startPython(tls?) {
  const login = { user: 'rpcuser', password: 'sécret' };
  const args = [serverFile('python-server.py')];
  let trust;
  if (tls) {
    const folder = scratchFolder();
    const key = tls === 'legacy' ? 'rsa:1024 -sha1' : 'rsa:2048';
    const request = `req -x509 -newkey ${key} -nodes -subj /CN=tvcaster -keyout key.pem -out cert.pem`;
    await succeed('openssl', request.split(' '), folder.path);
    const read = (name) => readFileSync(join(folder.path, name), 'utf8');
    args.push('--pem', folder.write('both.pem', read('key.pem') + read('cert.pem')));
    if (tls === 'legacy') args.push('--legacy');
    trust = { fingerprint: new X509Certificate(read('cert.pem')).fingerprint256 };
  }
  const [, port] = await startProcess('python3', args).waitFor(/^port (\d+)\n/m);
  return { url: `${tls ? 'https' : 'http'}://127.0.0.1:${port}/RPC2`, ...login, tls: trust };
}

export async function startSupervisor() {
  const folder = scratchFolder();
  const port = await freePort();
  const lines = [
    '[supervisord]',
    'nodaemon=true',
    `childlogdir=${folder.path}`,
    '[inet_http_server]',
    `port=127.0.0.1:${port}`,
    'username=admin',
    'password=hunter22',
    '[rpcinterface:supervisor]',
    'supervisor.rpcinterface_factory=supervisor.rpcinterface:make_main_rpcinterface',
    // cat ends with its input, so it does not outlive a supervisord that is killed.
    '[program:worker]',
    'command=cat',
    'autostart=false',
    'startsecs=0',
  ];
  await serve(port, 'supervisord', ['-c', folder.write('supervisord.conf', lines.join('\n'))], folder.path);
  return { ...plainUpstream(port, '/RPC2'), user: 'admin', password: 'hunter22' };
}

export async function startAria2() {
  const port = await freePort();
  const offline = ['enable-dht', 'enable-dht6', 'bt-enable-lpd', 'enable-peer-exchange'].map(
    (name) => `--${name}=false`,
  );
  const args = ['--no-conf', '--enable-rpc', `--rpc-listen-port=${port}`, '--disable-ipv6', ...offline];
  await serve(port, 'aria2c', args, scratchFolder().path);
  return plainUpstream(port, '/rpc');
}

export async function startOcaml() {
  const folder = scratchFolder();
  const port = await freePort();
  const source = folder.write('server.ml', readFileSync(serverFile('ocaml_server.ml')));
  await succeed(
    'ocamlfind',
    ['ocamlopt', '-package', 'xmlrpc-light', '-linkpkg', source, '-o', 'server'],
    folder.path,
  );
  await serve(port, './server', [String(port)], folder.path);
  return plainUpstream(port, '/RPC2');
}

export async function startRedis(port?) {
  port ??= await freePort();
  const args = ['--port', String(port), '--bind', '127.0.0.1', '--save', ''];
  const started = await serve(port, 'redis-server', args, scratchFolder().path);
  return Object.assign(started, { port, url: `redis://127.0.0.1:${port}` });
}

/** `server` gives the directives of its one server, from its port and a folder for files. */
export async function startNginx(server) {
  const [folder, port] = [scratchFolder(), await freePort()];
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path .;`,
  );
  const config = `daemon off; master_process off; pid nginx.pid; events {}
    http { access_log off; ${temporary.join(' ')} server { ${server(port, folder)} } }`;
  await serve(
    port,
    '/usr/sbin/nginx',
    ['-e', 'stderr', '-p', folder.path, '-c', folder.write('nginx.conf', config)],
    folder.path,
  );
  return port;
}
