import { readFileSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { startGateway, startSimulator } from '../../gateway/index.js';
import { createClient } from './client.js';
import { projectPath, scratchFolder } from './files.js';
import { startPeer } from './peer.js';

/** A gateway on a free port, for the length of one test. */
export async function runGateway(config, env = {}) {
  const folder = scratchFolder();
  const write = (settings) =>
    folder.write('gateway.yaml', { ...settings, listen: { port: 0, ...settings.listen } });
  const logs = [];
  const gateway = await startGateway({
    file: write(config),
    env,
    logTo: { write: (line) => logs.push(JSON.parse(line)) },
  });
  onTestFinished(() => gateway.close());
  return {
    ...createClient(() => gateway.url),
    get url() {
      return gateway.url;
    },
    config,
    logs,
    write,
    close: gateway.close,
    reload(settings) {
      write(settings);
      return gateway.reload();
    },
  };
}

export const QUIET = { discovery: { enabled: false } };

/** A gateway in front of a scripted peer, which gets no call but those that the test causes. */
export async function runWithPeer(handler, upstream = {}, config = {}) {
  const peer = await startPeer(handler);
  const gateway = await runGateway({
    ...config,
    upstreams: { tv: { url: peer.url, ...QUIET, ...upstream } },
  });
  return { peer, gateway };
}

/** The config with some settings of the upstream "tv" changed. */
export const withUpstream = (config, changes) => ({
  ...config,
  upstreams: { ...config.upstreams, tv: { ...config.upstreams.tv, ...changes } },
});

export async function runDemo(config = {}, env = {}) {
  const simulator = await startSimulator();
  onTestFinished(() => simulator.close());
  const demo = parse(readFileSync(projectPath('config/demo.yaml'), 'utf8'));
  return runGateway({ ...demo, ...config }, { ...simulator.env, ...env });
}
