import { resolve } from 'node:path';
import { hostOf, isLoopback } from '../support/hosts.js';
import { isObject, type JsonObject } from '../support/json.js';
import { type AuthConfig, type Config, ConfigError, type KeyPath, type UpstreamConfig } from './config.js';
import { applyEnvironment, type Environment, VARIABLES } from './environment.js';
import type { FileStamps } from './files.js';
import { redactSettings } from './redact.js';
import { checkOpenness, type Mounting, resolveAuth, resolveCertificate } from './resolve-access.js';
import { resolveStore } from './resolve-store.js';
import { resolveUpstream } from './resolve-upstream.js';
import { configSchema } from './schema.js';
import { formatKey, interpolate, type Loading, readSource, type Source } from './source.js';
import { validate } from './validate.js';

export interface LoadOptions {
  /** A YAML or JSON file. By default the one in GATEWAY_CONFIG, if any. */
  file?: string | undefined;
  env?: Environment;
}

const NO_UPSTREAM =
  'No upstream is configured. Set NMM_URL to the appliance (with NMM_USER and NMM_PASSWORD), or list one ' +
  'under "upstreams" in a file given with --config. To try the gateway without an appliance, run `nmm-gateway demo`.';

const NO_FILE: Source = {
  data: {},
  locate(path) {
    const key = formatKey(path).replace('.default', '.*');
    const names = Object.keys(VARIABLES).filter((name) => VARIABLES[name]!.key === key);
    return names[0] ?? formatKey(path);
  },
  resolvePath: (written) => resolve(written),
};

/** Reads and checks a whole configuration. `stamps` gets every file that was tried, even on failure. */
export function loadConfig(
  options: LoadOptions & { mounting?: Mounting } = {},
  stamps: FileStamps = new Map(),
): Config {
  const { env = process.env, mounting } = options;
  const loading: Loading = { env, stamps, mistakes: [] };
  const file = readConfigFile(options.file ?? env.GATEWAY_CONFIG, stamps);
  const writtenUrl = defaultUrlIn(file.data);
  const variableAt = applyEnvironment(file.data, env, stamps);
  const source: Source = {
    data: file.data,
    locate: (path: KeyPath) => variableAt(path) ?? file.locate(path),
    resolvePath: (written, path) => (variableAt(path) ? NO_FILE : file).resolvePath(written, path),
  };

  const settings = validate(configSchema, interpolate(source, loading, variableAt), source);
  const upstreams = Object.keys(settings.upstreams).map((name) =>
    resolveUpstream(name, settings, source, loading),
  );
  if (upstreams.length === 0) loading.mistakes.push(NO_UPSTREAM);
  checkOpenness(settings, mounting, source, loading);
  const auth = resolveAuth(settings, source, loading, variableAt(['auth', 'apiKeys']) !== undefined);
  const certificate = resolveCertificate(settings, source, loading);
  if (loading.mistakes.length > 0) throw new ConfigError([...new Set(loading.mistakes)]);

  const redacted = redactSettings(settings, upstreams);
  const warnings = findWarnings(auth, upstreams);
  const { name, url } = upstreams[0]!;
  const host = hostOf(new URL(url));
  // A variable left over in a shell would send writes to another machine.
  if (variableAt(['upstreams', name, 'url']) && writtenUrl?.toLowerCase().includes(host) === false)
    warnings.push(
      `NMM_URL overrides the file: upstream "${name}" is ${host}. Unset it if that is not meant.`,
    );
  return {
    ...settings,
    store: resolveStore(settings.store, source),
    auth,
    hasHostLogin: mounting?.hasHostLogin ?? false,
    certificate,
    upstreams,
    redacted,
    warnings,
  };
}

function defaultUrlIn({ upstreams }: JsonObject): string | undefined {
  const [first] = isObject(upstreams) ? Object.values(upstreams) : [];
  return isObject(first) && typeof first.url === 'string' && !first.url.includes('${')
    ? first.url
    : undefined;
}

function readConfigFile(file: string | undefined, stamps: FileStamps): Source {
  try {
    return file ? readSource(file, stamps) : { ...NO_FILE, data: {} };
  } catch (error) {
    throw error instanceof ConfigError ? error : new ConfigError([(error as Error).message]);
  }
}

function findWarnings(auth: AuthConfig | undefined, upstreams: UpstreamConfig[]): string[] {
  const warnings: string[] = [];
  for (const { name, key } of auth?.apiKeys ?? []) {
    if (key.length < 16)
      warnings.push(`The API key "${name}" is short enough to guess. Use 16 characters or more.`);
  }
  const keySource = URL.parse(auth?.jwt?.jwksUri ?? auth?.jwt?.issuer ?? '');
  if (keySource?.protocol === 'http:' && !isLoopback(keySource.hostname)) {
    warnings.push('The keys for tokens come over plain http, where they could be swapped. Use https.');
  }
  for (const { name, tls } of upstreams) {
    if (tls.insecure) warnings.push(`Upstream "${name}" accepts any certificate. Prefer tls.fingerprint.`);
  }
  return warnings;
}
