import { stringify } from 'yaml';
import type { UpstreamConfig } from '../config/config.js';
import { redactUrl } from '../config/redact.js';
import { chooseUpstream, type UpstreamOptions } from './connect.js';
import { STEPS } from './doctor-steps.js';
import { print } from './output.js';

export async function doctor(host: string | undefined, options: UpstreamOptions): Promise<void> {
  if (host && options.upstream) throw new Error('Give a host or --upstream, not both.');
  const env = host ? { ...process.env, NMM_URL: host, NMM_URL_FILE: undefined } : process.env;
  const config = chooseUpstream(options, env);
  print(`Checking upstream "${config.name}" at ${redactUrl(config.url)}\n`);

  for (const [name, step] of STEPS) {
    try {
      print(`ok    ${name.padEnd(14)}${(await step(config)).join(`\n${' '.repeat(20)}`)}`);
    } catch (error) {
      print(`FAIL  ${name}\n`);
      throw error;
    }
  }
  if (!host && (options.config ?? env.GATEWAY_CONFIG))
    return print('\nThis upstream works. --upstream checks another.');
  print(
    '\nThese settings work. Set them as variables, or save them for `nmm-gateway serve --config FILE`:\n',
  );
  print(stringify(workingSettings(config)).trimEnd());
}

function workingSettings({
  name,
  url,
  user,
  password,
  tls,
  profile,
  fallbackCharset,
}: UpstreamConfig): object {
  const trust = {
    fingerprint: tls.fingerprint,
    caFile: tls.caFile,
    insecure: tls.insecure || undefined,
    legacy: tls.legacy || undefined,
  };
  const upstream = {
    url: new URL(url).search ? '${NMM_URL}' : url,
    user,
    password: password && '${NMM_PASSWORD}',
    tls: Object.values(trust).some(Boolean) ? trust : undefined,
    profile,
    fallbackCharset,
  };
  return { version: 1, upstreams: { [name]: upstream } };
}
