import { loadConfig } from '../config/load.js';
import { createDocument } from '../openapi/document.js';
import { describeExposed } from './connect.js';
import { printJson } from './output.js';

export async function openapi(options: { config?: string; discover?: boolean }): Promise<void> {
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
  const upstreams = config.upstreams.map(async (upstream) => ({
    ...upstream,
    methods: (options.discover ? await describeExposed(upstream) : undefined) ?? [],
  }));
  printJson(createDocument(await Promise.all(upstreams), config.auth));
}
