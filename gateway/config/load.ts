import { hostOf } from '../support/hosts.js';
import { isObject } from '../support/json.js';
import { type Config, ConfigError, orConfigError } from './config.js';
import { redactSettings } from './redact.js';
import { checkOpenness, type Mounting, resolveAuth, resolveCertificate } from './resolve/access.js';
import { resolveUpstream } from './resolve/upstream.js';
import { configSchema } from './schema/settings.js';
import { validate } from './schema/validate.js';
import { withoutValues } from './secrets.js';
import { readEnvFile } from './sources/env-file.js';
import { type Environment, plainVariable } from './sources/environment.js';
import type { FileStamps } from './sources/files.js';
import { interpolate, type Loading, Location } from './sources/location.js';
import { formatKey, readSource, type Source, withVariables } from './sources/source.js';
import { checkUrlLogins } from './sources/url-logins.js';
import { warnOfDroppedText, warnOfRisks, warnOfVariables } from './warnings.js';

export interface LoadOptions {
  /** A YAML or JSON file. By default the one in GATEWAY_CONFIG, if any. */
  file?: string | undefined;
  env?: Environment;
  /** A file of variables, such as `.env`. Those in `env` win. None is read unless it is named here. */
  envFile?: string | undefined;
}

const NO_UPSTREAM =
  'No upstream is configured. Set NMM_URL to the appliance (with NMM_USER and NMM_PASSWORD), or list one ' +
  'under "upstreams" in a file given with --config. To try the gateway without an appliance, run `nmm-gateway demo`.';

/** Reads and checks a whole configuration. `stamps` gets every file that was tried, even on failure. */
export function loadConfig(
  options: LoadOptions & { mounting?: Mounting; isStrict?: boolean } = {},
  stamps: FileStamps = new Map(),
): Config {
  const { env: real = process.env, envFile } = options;
  const fromFile = envFile === undefined ? undefined : readEnvFile(envFile, real, stamps);
  const env = fromFile ? { ...real, ...fromFile.variables } : real;
  const mistakes: string[] = [];
  const flaws = options.isStrict ? mistakes : [];
  const loading: Loading = { env, stamps, mistakes, flaws, references: [], askedFor: new Set() };
  const file = orConfigError(() => {
    const path = options.file ?? plainVariable('GATEWAY_CONFIG', env);
    return path ? readSource(path, stamps) : undefined;
  });
  const doubts = (): string[] => [...(fromFile?.warnings ?? []), ...warnOfVariables(loading)];
  try {
    const config = resolveConfig(file, options.mounting, loading);
    return { ...config, warnings: [...new Set([...doubts(), ...config.warnings])] };
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    // A misspelt variable is often why a setting is missing.
    const shown = error.mistakes.map((mistake) => withoutSecrets(mistake, loading));
    throw new ConfigError([...new Set(shown), ...doubts().map((doubt) => `Warning: ${doubt}`)]);
  }
}

function resolveConfig(file: Source | undefined, mounting: Mounting | undefined, loading: Loading): Config {
  const writtenUrl = file && defaultUrlIn(file);
  const source = withVariables(file, loading.env, loading.stamps);
  const root = new Location(source, loading);
  const data = interpolate(root);
  checkUrlLogins(data, source);
  const settings = validate(configSchema, data, source);
  const upstreams = Object.keys(settings.upstreams).map((name) => resolveUpstream(name, settings, root));
  if (upstreams.length === 0) loading.mistakes.push(NO_UPSTREAM);
  checkOpenness(settings, mounting, root);
  const auth = resolveAuth(settings, upstreams, root.at('auth', 'apiKeys'));
  const certificate = resolveCertificate(settings, root.at('listen', 'tls'));
  if (loading.mistakes.length > 0) throw new ConfigError(loading.mistakes);

  const warnings = [...loading.flaws, ...warnOfRisks(auth, upstreams), ...warnOfDroppedText(loading)];
  const { name, url } = upstreams[0]!;
  const host = hostOf(new URL(url));
  // A variable left over in a shell would send writes to another machine.
  if (source.variableAt(['upstreams', name, 'url']) && writtenUrl?.toLowerCase().includes(host) === false)
    warnings.push(
      `NMM_URL overrides the file: upstream "${name}" is ${host}. Unset it if that is not meant.`,
    );
  const store = { ...settings.store };
  if (store.dir && store.dir !== 'none') store.dir = root.at('store', 'dir').resolvePath(store.dir);
  return {
    ...settings,
    store,
    auth,
    hasHostLogin: mounting?.hasHostLogin ?? false,
    certificate,
    ...redactSettings(settings, upstreams, loading.references),
    warnings,
  };
}

/** A mistake may quote a setting beside its own, as a default quotes the enum that it is not in. */
function withoutSecrets(mistake: string, { references }: Loading): string {
  const nearby = references.filter(({ path, secrecy = 'public' }) => {
    const end = path.includes('routes') ? path.indexOf('routes') + 2 : -1;
    return secrecy !== 'public' && mistake.includes(formatKey(path.slice(0, end)));
  });
  return withoutValues(mistake, nearby);
}

function defaultUrlIn({ data: { upstreams } }: Source): string | undefined {
  const [first] = isObject(upstreams) ? Object.values(upstreams) : [];
  return isObject(first) && typeof first.url === 'string' && !first.url.includes('${')
    ? first.url
    : undefined;
}
