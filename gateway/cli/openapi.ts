import { listEndpoints } from '../api/endpoints/all.js';
import { Upstream } from '../bridge/upstream.js';
import { loadConfig } from '../config/load.js';
import { createDeclaredDocument, createDocument } from '../openapi/document.js';
import { describeExposed } from './connect.js';
import { printJson } from './terminal/output.js';

interface Options {
  config?: string;
  discover?: boolean;
  declared?: boolean;
}

export async function openapi(options: Options): Promise<void> {
  const { env } = process;
  // The document names no upstream's address, so with no settings it can describe the shipped profile.
  const isSet = options.discover || options.config || env.GATEWAY_CONFIG || env.NMM_URL || env.NMM_URL_FILE;
  const config = loadConfig({ file: options.config, env: isSet ? env : { ...env, NMM_URL: 'localhost' } });
  // The `--discover` below asks once, and reports a failure. An upstream's own discovery would go on trying.
  const upstreams = config.upstreams.map((each) => Upstream.forCommand(each));
  const endpoints = listEndpoints(config, upstreams);
  if (options.declared) return printJson(createDeclaredDocument(endpoints, config));
  const found = options.discover ? await Promise.all(config.upstreams.map(describeExposed)) : [];
  printJson(createDocument(endpoints, config, (upstream) => found[upstreams.indexOf(upstream)] ?? []));
}
