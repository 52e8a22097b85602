import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

const running = new Set();
process.on('exit', () => running.forEach((child) => child.kill()));
process.on('SIGINT', () => process.exit(130));

/** Starts a server, and waits until its port opens. */
export async function startServer(port, command, args, options) {
  const child = spawn(command, args, options);
  running.add(child);
  const exited = once(child, 'exit').finally(() => running.delete(child));
  while (!(await isOpen(port))) {
    await Promise.race([sleep(50), exited.then(() => Promise.reject(new Error(`${command} stopped.`)))]);
  }
  return {
    child,
    stop: () => child.kill() && exited,
    /** User and system time of all threads. Linux counts it in hundredths of a second. */
    cpuMs: () =>
      sumOverFamily(child.pid, 'stat', (text) => {
        const fields = text.split(') ')[1].split(' ');
        return (Number(fields[11]) + Number(fields[12])) * 10;
      }),
    /** The peak resident size, with shared pages counted by their share, as two processes both map Node's binary. */
    peakMib: () =>
      sumOverFamily(child.pid, 'status', (text) => mibIn(text, 'VmHWM')) -
      sumOverFamily(child.pid, 'smaps_rollup', (text) => mibIn(text, 'Rss') - mibIn(text, 'Pss')),
  };
}

const mibIn = (text, name) => new RegExp(`^${name}:\\s+(\\d+)`, 'm').exec(text)[1] / 1024;

/** The disk store is a child process, and counts too. */
function sumOverFamily(pid, file, figureIn) {
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
  return [pid, ...children].reduce(
    (sum, each) => sum + figureIn(readFileSync(`/proc/${each}/${file}`, 'utf8')),
    0,
  );
}

function isOpen(port) {
  const socket = net.connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(() => true)
    .catch(() => false)
    .finally(() => socket.destroy());
}
