import { listEndpoints } from '../api/endpoints/all.js';
import { Upstream } from '../bridge/upstream.js';
import { loadConfig } from '../config/load.js';
import { createDeclaredDocument, createDocument } from '../openapi/document.js';
import { describeExposed } from './connect.js';
import { printJson } from './terminal/output.js';

interface OpenapiCommandOptions {
  config?: string;
  discover?: boolean;
  declared?: boolean;
}

/** Runs the `openapi` command: prints the OpenAPI document for the configuration, without starting a gateway. */
export async function openapi(options: OpenapiCommandOptions): Promise<void> {
  const { env } = process;
  // The document contains no upstream address, so a placeholder URL is enough to describe the default profile.
  const isConfigured =
    options.discover || options.config || env.GATEWAY_CONFIG || env.NMM_URL || env.NMM_URL_FILE;
  const config = loadConfig({
    file: options.config,
    env: isConfigured ? env : { ...env, NMM_URL: 'localhost' },
  });
  // These upstreams run no background discovery, which would keep retrying. `--discover` tries once and reports a
  // failure.
  const upstreams = config.upstreams.map((each) => Upstream.forCommand(each));
  const endpoints = listEndpoints(config, upstreams);
  if (options.declared) return printJson(createDeclaredDocument(endpoints, config));
  const found = options.discover ? await Promise.all(config.upstreams.map(describeExposed)) : [];
  printJson(createDocument(endpoints, config, (upstream) => found[upstreams.indexOf(upstream)] ?? []));
}
