import { hostOf } from '../support/hosts.js';
import { isObject } from '../support/json.js';
import { type Config, ConfigError, orConfigError } from './config.js';
import { redactSettings } from './redact.js';
import {
  checkUnauthenticatedAccess,
  type Mounting,
  resolveAuth,
  resolveCertificate,
} from './resolve/access.js';
import { resolveUpstream } from './resolve/upstream.js';
import { configSchema } from './schema/settings.js';
import { validate } from './schema/validate.js';
import { redactVariableValues } from './secrets.js';
import { readEnvFile } from './sources/env-file.js';
import { type Environment, plainVariable } from './sources/environment.js';
import type { FileStamps } from './sources/files.js';
import { interpolate, type LoadState, Location } from './sources/location.js';
import { formatKey, readSource, type Source, withVariables } from './sources/source.js';
import { checkUrlLogins } from './sources/url-logins.js';
import { warnOfDroppedText, warnOfRisks, warnOfVariables } from './warnings.js';

/** Where a configuration is loaded from. */
export interface LoadOptions {
  /** A YAML or JSON file. By default the one in GATEWAY_CONFIG, if any. */
  file?: string | undefined;
  /** The environment variables. By default `process.env`. */
  env?: Environment;
  /** A file of variables, such as `.env`. Variables in `env` take precedence. No such file is read by default. */
  envFile?: string | undefined;
}

const NO_UPSTREAM =
  'No upstream is configured. Set NMM_URL to the appliance (with NMM_USER and NMM_PASSWORD), or list one ' +
  'under "upstreams" in a file given with --config. To try the gateway without an appliance, run `nmm-gateway demo`.';

/**
 * Reads and validates a whole configuration, or throws a ConfigError that lists its errors. With `isStrict`, errors
 * that `serve` tolerates fail too. Every file that it tries to read is recorded in `stamps`, even on failure, so that
 * the caller can watch those files.
 */
export function loadConfig(
  options: LoadOptions & { mounting?: Mounting; isStrict?: boolean } = {},
  stamps: FileStamps = new Map(),
): Config {
  const { env: realEnv = process.env, envFile } = options;
  const fromFile = envFile === undefined ? undefined : readEnvFile(envFile, realEnv, stamps);
  const env = fromFile ? { ...realEnv, ...fromFile.variables } : realEnv;
  const mistakes: string[] = [];
  const toleratedMistakes = options.isStrict ? mistakes : [];
  const loading: LoadState = {
    env,
    stamps,
    mistakes,
    toleratedMistakes,
    references: [],
    referencedVariables: new Set(),
  };
  const file = orConfigError(() => {
    const path = options.file ?? plainVariable('GATEWAY_CONFIG', env);
    return path ? readSource(path, stamps) : undefined;
  });
  const variableWarnings = (): string[] => [...(fromFile?.warnings ?? []), ...warnOfVariables(loading)];
  try {
    const config = resolveConfig(file, options.mounting, loading);
    return { ...config, warnings: [...new Set([...variableWarnings(), ...config.warnings])] };
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    // A misspelt variable is often why a setting is missing.
    const shown = error.mistakes.map((mistake) => withoutSecrets(mistake, loading));
    throw new ConfigError([...new Set(shown), ...variableWarnings().map((warning) => `Warning: ${warning}`)]);
  }
}

function resolveConfig(file: Source | undefined, mounting: Mounting | undefined, loading: LoadState): Config {
  const writtenUrl = file && defaultUrlIn(file);
  const source = withVariables(file, loading.env, loading.stamps);
  const root = new Location(source, loading);
  const data = interpolate(root);
  checkUrlLogins(data, source);
  const settings = validate(configSchema, data, source);
  const upstreams = Object.keys(settings.upstreams).map((name) => resolveUpstream(name, settings, root));
  if (upstreams.length === 0) loading.mistakes.push(NO_UPSTREAM);
  checkUnauthenticatedAccess(settings, mounting, root);
  const auth = resolveAuth(settings, upstreams, root.at('auth', 'apiKeys'));
  const certificate = resolveCertificate(settings, root.at('listen', 'tls'));
  if (loading.mistakes.length > 0) throw new ConfigError(loading.mistakes);

  const warnings = [
    ...loading.toleratedMistakes,
    ...warnOfRisks(auth, upstreams),
    ...warnOfDroppedText(loading),
  ];
  const { name, url } = upstreams[0]!;
  const host = hostOf(new URL(url));
  // A forgotten variable in a shell would send writes to a different machine than the file names.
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

/**
 * Redacts the secrets of nearby settings from an error message. A message may quote a setting other than its own: an
 * invalid default, for example, quotes the values of the enum.
 */
function withoutSecrets(mistake: string, { references }: LoadState): string {
  const nearby = references.filter(({ path, secrecy = 'public' }) => {
    const end = path.includes('routes') ? path.indexOf('routes') + 2 : -1;
    return secrecy !== 'public' && mistake.includes(formatKey(path.slice(0, end)));
  });
  return redactVariableValues(mistake, nearby);
}

function defaultUrlIn({ data: { upstreams } }: Source): string | undefined {
  const [first] = isObject(upstreams) ? Object.values(upstreams) : [];
  return isObject(first) && typeof first.url === 'string' && !first.url.includes('${')
    ? first.url
    : undefined;
}
