import { listEndpoints } from '../api/endpoints.js';
import { Target } from '../bridge/target.js';
import { loadConfig } from '../config/load.js';
import { createDeclaredDocument, createDocument } from '../openapi/document.js';
import { describeExposed } from './connect.js';
import { printJson } from './terminal/output.js';

export async function openapi(options: {
  config?: string;
  discover?: boolean;
  declared?: boolean;
}): Promise<void> {
  const { env } = process;
  // The document names no upstream's address, so with no settings it can describe the shipped profile.
  const needsUpstream = !(
    options.discover ||
    options.config ||
    env.GATEWAY_CONFIG ||
    env.NMM_URL ||
    env.NMM_URL_FILE
  );
  const config = loadConfig({
    file: options.config,
    env: needsUpstream ? { ...env, NMM_URL: 'localhost' } : env,
  });
  // The `--discover` below asks once, and reports a failure. A target's own discovery would go on trying.
  const targets = config.upstreams.map(
    (upstream) =>
      new Target({ ...upstream, discovery: { ...upstream.discovery, enabled: false } }, () => undefined),
  );
  const endpoints = listEndpoints(config, targets);
  if (options.declared) return printJson(createDeclaredDocument(endpoints, config));
  const found = options.discover ? await Promise.all(config.upstreams.map(describeExposed)) : [];
  printJson(createDocument(endpoints, config, (target) => found[targets.indexOf(target)] ?? []));
}
