import { type Config, ConfigError, type UpstreamConfig } from '../../config/config.js';
import type { Environment } from '../../config/sources/environment.js';
import { loadConfig } from '../../config/load.js';
import { showUrl } from '../../config/redact.js';
import { parseMethodList } from '../../discovery/introspection.js';
import { inspectStore } from '../../store/inspect.js';
import type { RpcReply } from '../../xmlrpc/values.js';
import { findUpstream, type UpstreamOptions } from '../choose-upstream.js';
import { inspectLedgers } from '../ledger/inspect.js';
import { checkLogin } from './login.js';
import { report, runStep } from './report.js';
import { checkRoutes, chooseProfile, reportProfile } from './routes.js';
import { formatSettings, readWritten } from './settings.js';
import { checkConnection } from './steps.js';
import { print, printError, printWarnings } from '../terminal/output.js';
import { STAND_IN_LOGIN } from './trial-route.js';

export async function doctor(host: string | undefined, options: UpstreamOptions): Promise<void> {
  if (host && options.upstream) throw new Error('Give a host or --upstream, not both.');
  const env = host ? { ...process.env, NMM_URL: host, NMM_URL_FILE: undefined } : process.env;
  const file = options.config ?? env.GATEWAY_CONFIG;
  const loaded = loadConfig({ file: options.config, env });
  printWarnings(loaded.warnings);
  if (options.upstream !== undefined) {
    await checkUpstream(findUpstream(loaded.upstreams, options.upstream), loaded);
    return print('\nThis upstream works.');
  }

  if (file && !host) return checkAll(loaded);
  const settings = await findSettings(loaded, file, env);
  if (!host) await checkStore(loaded);
  print(settings);
}

/** One failure does not hide the next. */
async function checkAll(loaded: Config): Promise<void> {
  const { upstreams } = loaded;
  const failed: string[] = [];
  for (const config of upstreams) {
    try {
      await checkUpstream(config, loaded);
    } catch (error) {
      if (upstreams.length === 1) throw error;
      printError((error as Error).message);
      failed.push(config.name);
    }
    print('');
  }
  const storeFailure = await checkStore(loaded).catch((error: Error) => error.message);
  const count = `${failed.length} of ${upstreams.length} upstreams failed: ${failed.join(', ')}.`;
  const failures = [storeFailure, failed.length > 0 && count].filter(Boolean);
  if (failures.length > 0) throw new Error(failures.join('\n'));
  print(upstreams.length === 1 ? '\nThis upstream works.' : `\nAll ${upstreams.length} upstreams work.`);
}

async function checkUpstream(config: UpstreamConfig, loaded: Config): Promise<void> {
  print(headingOf(config));
  const reply = await checkConnection(config);
  await checkLogin(config, reply, shownUserOf(config, loaded));
  const listed = methodsIn(reply);
  await checkRoutes(config, listed);
  reportProfile(config, await chooseProfile(config, listed, true), listed !== undefined);
}

/** Checks the upstream under the profile that fits it, and gives the text of the settings that passed. */
async function findSettings(loaded: Config, file: string | undefined, env: Environment): Promise<string> {
  const config = loaded.upstreams[0]!;
  print(headingOf(config));
  const written = readWritten(config, file, env);
  const reply = await checkConnection(config);
  const listed = methodsIn(reply);
  const choice = await chooseProfile(config, listed, written.profile !== undefined);
  const isKept = choice.profile === config.profile;
  const fitted = isKept ? config : loadWithProfile(choice.profile, file, env);

  if (fitted) await checkLogin(fitted, reply, shownUserOf(config, loaded));
  else report('warn', 'login', [`not checked: "${choice.profile}" needs a user and a password`]);
  await checkRoutes(fitted ?? config, listed, isKept ? [] : config.operations);
  reportProfile(config, choice, listed !== undefined);

  const yaml = formatSettings(config, written, {
    ...(!fitted && { user: '${NMM_USER}', password: '${NMM_PASSWORD}' }),
    profile: (isKept && written.profile) || choice.profile,
  });
  const variables = new Set([...yaml.matchAll(/(?<!\$)\$\{(\w+)/g)].map(([, name]) => name));
  return [
    `\n${fitted ? 'These settings work' : 'These settings fit'}. Save them for \`nmm-gateway serve --config FILE\`.`,
    variables.size > 0 && `Set these variables beside them: ${[...variables].join(', ')}.`,
    !isKept && env.NMM_PROFILE && 'Unset NMM_PROFILE, which would override them.',
    file && `Routes and the gateway's own settings are not copied from ${file}.`,
    `\n${yaml}`,
  ]
    .filter(Boolean)
    .join('\n');
}

/** Gives `undefined` if the profile's routes send a login, and there is none. */
function loadWithProfile(
  profile: string,
  file: string | undefined,
  env: Environment,
): UpstreamConfig | undefined {
  const load = (more: Environment = {}): UpstreamConfig =>
    loadConfig({ file, env: { ...env, NMM_PROFILE: profile, ...more } }).upstreams[0]!;
  try {
    return load();
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    // Any other mistake is thrown again here.
    load(STAND_IN_LOGIN);
    return undefined;
  }
}

function methodsIn(reply: RpcReply | undefined): string[] | undefined {
  return reply?.fault ? undefined : parseMethodList(reply?.value);
}

function headingOf(config: UpstreamConfig): string {
  return `Checking upstream "${config.name}" at ${showUrl(config)}\n`;
}

/** As `check` shows it: a user's name can be a secret too. */
function shownUserOf({ name }: UpstreamConfig, { redacted }: Config): string | undefined {
  return redacted.upstreams[name]!.user as string | undefined;
}

async function checkStore(config: Config): Promise<void> {
  await runStep('store', inspectStore(config.store, { isDurableByDefault: true }));
  for (const line of await inspectLedgers(config, true)) report('warn', 'ledger', [line]);
}
