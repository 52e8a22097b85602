import { resolve } from 'node:path';
import { hostOf } from '../support/hosts.js';
import { isObject, type JsonObject } from '../support/json.js';
import { type Config, ConfigError, type KeyPath } from './config.js';
import { readEnvFile } from './sources/env-file.js';
import { applyEnvironment, type Environment, plainVariable, VARIABLES } from './sources/environment.js';
import type { FileStamps } from './sources/files.js';
import { loadProfile } from './resolve/profile.js';
import { redactSettings } from './redact.js';
import { checkOpenness, type Mounting, resolveAuth, resolveCertificate } from './resolve/access.js';
import { resolveStore } from './resolve/store.js';
import { resolveUpstream } from './resolve/upstream.js';
import { configSchema } from './schema/settings.js';
import { withoutValues } from './secrets.js';
import { formatKey, interpolate, type Loading, readSource, type Source } from './sources/source.js';
import { checkUrlLogins, hasReferenceInPath } from './sources/url-logins.js';
import { validate } from './schema/validate.js';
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
  const loading: Loading = {
    env,
    stamps,
    mistakes,
    flaws: options.isStrict ? mistakes : [],
    references: [],
    askedFor: new Set(),
  };
  const file = readConfigFile(options.file, loading);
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

function resolveConfig(file: Source, mounting: Mounting | undefined, loading: Loading): Config {
  const writtenUrl = defaultUrlIn(file.data);
  const variableAt = applyEnvironment(file.data, loading.env, loading.stamps);
  const source: Source = {
    ...file,
    locate: (path: KeyPath, shown) => variableAt(path) ?? file.locate(path, shown),
    resolvePath: (written, path) => (variableAt(path) ? resolve(written) : file.resolvePath(written, path)),
  };

  const data = interpolate(source, loading, variableAt);
  checkUrlLogins(data, source);
  const settings = validate(configSchema, data, source);
  const upstreams = Object.keys(settings.upstreams).map((name) => ({
    ...resolveUpstream(name, settings, source, loading),
    hasSecretPath: hasReferenceInPath(name, source),
  }));
  if (upstreams.length === 0) loading.mistakes.push(NO_UPSTREAM);
  checkOpenness(settings, mounting, source, loading);
  const auth = resolveAuth(
    settings,
    upstreams,
    source,
    loading,
    variableAt(['auth', 'apiKeys']) !== undefined,
  );
  const certificate = resolveCertificate(settings, source, loading);
  if (loading.mistakes.length > 0) throw new ConfigError(loading.mistakes);

  const warnings = [...loading.flaws, ...warnOfRisks(auth, upstreams), ...warnOfDroppedText(loading)];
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
    redacted: redactSettings(settings, upstreams, (each) =>
      loadProfile(each.profile, source, ['upstreams', each.name, 'profile'], loading),
    ),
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

function defaultUrlIn({ upstreams }: JsonObject): string | undefined {
  const [first] = isObject(upstreams) ? Object.values(upstreams) : [];
  return isObject(first) && typeof first.url === 'string' && !first.url.includes('${')
    ? first.url
    : undefined;
}

function readConfigFile(given: string | undefined, { env, stamps }: Loading): Source {
  try {
    const file = given ?? plainVariable('GATEWAY_CONFIG', env);
    return file ? readSource(file, stamps) : createEmptySource();
  } catch (error) {
    throw error instanceof ConfigError ? error : new ConfigError([(error as Error).message]);
  }
}

function createEmptySource(): Source {
  return {
    data: {},
    references: [],
    bareKeys: new Set(),
    locate(path) {
      const key = formatKey(path).replace('.default', '.*');
      return Object.keys(VARIABLES).find((name) => VARIABLES[name]!.key === key) ?? formatKey(path);
    },
    resolvePath: (written) => resolve(written),
  };
}
