import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { eventually } from '../../support/client.js';
import { scratchFolder } from '../../support/files.js';
import { freePort } from '../../support/ports.js';
import { startProcess, whenPortOpens } from '../../support/processes.js';

// Each starts the Debian server of a shipped profile. Its `upstream` is a URL, a login and `profile`, and no more.

/** Starts a server, and fails with its output if it ends before `isReady` has resolved. */
export async function startServer(isReady, command, args, options?) {
  const started = startProcess(command, args, options);
  const failure = started.exited.then(
    () => new Error(`${command} ended:\n${started.stdout}${started.stderr}`),
  );
  const error = await Promise.race([isReady(), failure]);
  if (error) throw error;
}

export const whenSocketExists = (path) => eventually(() => void expect(existsSync(path), path).toBe(true));

/** On a unix socket, as Debian has it. Its program "worker" prints a line, "stubborn" must be killed, and "broken" cannot start. */
export async function startSupervisorOnSocket(moreConfig = '') {
  const folder = scratchFolder();
  const socket = join(folder.path, 'supervisor.sock');
  const login = { user: 'admin', password: 'hunter22' };
  const config = `
[supervisord]
nodaemon=true
childlogdir=${folder.path}
[unix_http_server]
file=${socket}
username=${login.user}
password=${login.password}
[rpcinterface:supervisor]
supervisor.rpcinterface_factory=supervisor.rpcinterface:make_main_rpcinterface
[program:worker]
; cat ends with its input, so it does not outlive a supervisord that is killed.
command=sh -c "echo at work && exec cat"
autostart=false
startsecs=0
[program:stubborn]
command=sh -c "trap '' TERM && echo 'a😀b' && exec cat"
autostart=false
startsecs=0
stopwaitsecs=2
[program:broken]
command=${folder.path}/absent
autostart=false
${moreConfig}
`;
  const args = ['-c', folder.write('supervisord.conf', config)];
  await startServer(() => whenSocketExists(socket), 'supervisord', args, { cwd: folder.path });
  return { upstream: { url: `unix://${socket}`, ...login, profile: 'supervisor' } };
}

/** On SCGI, with no DHT, no peer exchange and no port for peers. Its downloads go to `folder`. */
export async function startRtorrent(moreConfig = '') {
  const folder = scratchFolder();
  const socket = join(folder.path, 'rtorrent.sock');
  const config = `
system.daemon.set = true
dht.mode.set = disable
protocol.pex.set = no
trackers.use_udp.set = no
network.bind_address.set = 127.0.0.1
network.port_open.set = no
directory.default.set = ${folder.path}
network.scgi.open_local = ${socket}
${moreConfig}
`;
  const args = ['-n', '-o', `import=${folder.write('rtorrent.rc', config)}`];
  await startServer(() => whenSocketExists(socket), 'rtorrent', args);
  return { upstream: { url: `scgi://${socket}`, profile: 'rtorrent' }, folder };
}

export async function startRosMaster() {
  const port = await freePort();
  const env = { ROS_IP: '127.0.0.1', ROS_HOME: scratchFolder().path, ROS_HOSTNAME: '127.0.0.1' };
  await startServer(() => whenPortOpens(port), 'rosmaster', ['--core', '-p', String(port)], { env });
  return { upstream: { url: `http://127.0.0.1:${port}/`, profile: 'ros' } };
}
