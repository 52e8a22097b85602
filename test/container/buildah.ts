import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { projectPath, scratchFolder } from '../support/files.js';
import { runProcess, startProcess } from '../support/processes.js';

// Needs root. Chroot isolation works where no container runtime does, and shares the machine's network.

async function run(command, ...args) {
  const { status, stdout, stderr } = await runProcess(command, args);
  expect(status, stdout + stderr).toBe(0);
  return stdout.trim();
}

/** Debian with Node 24 and npm, like node:24-slim, but made without an image registry. */
async function makeBase(folder) {
  const [root, tools] = [join(folder, 'base'), join(folder, 'tools')];
  const node = `node-linux-${process.arch}`;
  mkdirSync(tools);
  await Promise.all([
    run('mmdebstrap', '--quiet', '--variant=essential', '--include=libstdc++6', 'bookworm', root),
    run('npm', 'install', '--prefix', tools, '--no-audit', '--no-fund', `${node}@24`, 'npm@11'),
  ]);
  cpSync(join(tools, 'node_modules', node, 'bin/node'), join(root, 'usr/local/bin/node'));
  cpSync(join(tools, 'node_modules/npm'), join(root, 'usr/local/lib/npm'), { recursive: true });
  await run('ln', '-s', '../lib/npm/bin/npm-cli.js', join(root, 'usr/local/bin/npm'));
  // The build installs from this machine's cache, so it needs none of the machine's network settings.
  for (const file of ['package.json', 'package-lock.json']) cpSync(projectPath(file), join(tools, file));
  await run(
    'npm',
    'ci',
    '--prefix',
    tools,
    '--prefer-offline',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
  );
  writeFileSync(join(root, 'root/.npmrc'), 'offline=true\ncache=/npm-cache\nupdate-notifier=false\n');
  return root;
}

/** Builds the Dockerfile. Gives the image's settings, and the means to make containers of it. */
export async function buildImage() {
  const { path } = scratchFolder();
  const storageOf = (driver) => [
    '--root',
    join(path, driver),
    '--runroot',
    join(path, `${driver}-run`),
    '--storage-driver',
    driver,
  ];
  // Copying every layer is far slower, but needs nothing of the file system.
  const storage = storageOf(
    spawnSync('buildah', [...storageOf('overlay'), 'info']).status === 0 ? 'overlay' : 'vfs',
  );
  onTestFinished(() => void spawnSync('buildah', [...storage, 'rm', '--all']));
  const buildah = (...args) => run('buildah', ...storage, ...args);
  // User 1000 must be able to reach its root folder.
  await run('chmod', '755', path);

  const base = await buildah('from', 'scratch');
  await buildah('add', '--quiet', base, await makeBase(path), '/');
  await buildah('config', '--env', 'PATH=/usr/local/bin:/usr/bin:/bin', base);
  await buildah('commit', '--quiet', '--rm', base, 'base');
  const cache = `${await run('npm', 'config', 'get', 'cache')}:/npm-cache`;
  const options = ['--isolation', 'chroot', '--format', 'docker', '--pull-never', '--volume', cache];
  await buildah('bud', ...options, '--build-arg', 'BASE=localhost/base', '--tag', 'gateway', projectPath());

  async function createContainer() {
    const name = await buildah('from', '--pull-never', 'localhost/gateway');
    // Given the image's volume and a mount in its place, buildah takes either at random.
    await buildah('config', '--volume', '-', name);
    return {
      root: await buildah('mount', name),
      start: (flags, command) =>
        startProcess('buildah', [
          ...storage,
          'run',
          '--isolation',
          'chroot',
          ...flags,
          name,
          '--',
          ...command,
        ]),
    };
  }
  return {
    settings: JSON.parse(await buildah('inspect', '--type', 'image', 'gateway')).Docker.config,
    createContainer,
  };
}
