import { onTestFinished } from 'vitest';
import { loadConfig } from '../../gateway/config/load.js';
import { createClient } from '../../gateway/upstream/client.js';
import { scratchFolder } from './files.js';

export function loadUpstream(settings, config = {}) {
  const upstreams = { tv: { profile: 'none', ...settings } };
  return loadConfig({ file: scratchFolder().write('gateway.yaml', { ...config, upstreams }), env: {} })
    .upstreams[0];
}

/** An upstream with no gateway before it. `ask` gives the reply or the problem. */
export function openUpstream(settings, config?) {
  const upstream = createClient(loadUpstream(settings, config), () => undefined);
  onTestFinished(() => upstream.destroy());
  const ask = (method = 'm', options = {}, params = []) =>
    upstream
      .call({ method, params }, options)
      .catch(({ code, message, extras }) => ({ code, detail: message, outcome: extras.outcome }));
  return Object.assign(upstream, { ask });
}
