import { type Config, ConfigError, type UpstreamConfig } from '../../config/config.js';
import type { Environment } from '../../config/sources/environment.js';
import { loadConfig } from '../../config/load.js';
import { showUrl } from '../../config/redact.js';
import { parseMethodList } from '../../discovery/introspection.js';
import { inspectStore } from '../../store/inspect.js';
import type { RpcReply } from '../../xmlrpc/values.js';
import { loadCommandConfig } from '../command-config.js';
import { findUpstream, type UpstreamOptions } from '../choose-upstream.js';
import { inspectLedgers } from '../ledger/inspect.js';
import { print, printError, printWarnings } from '../terminal/output.js';
import { callRoutes, reportCalls } from './calls.js';
import { checkLogin, failLogin } from './login.js';
import { chooseProfile, type ProfileChoice, reportProfile, PLACEHOLDER_LOGIN } from './profile.js';
import { report, runStep } from './report.js';
import { RouteCaller } from './route-caller.js';
import { checkRoutes } from './routes.js';
import { formatSettings, readWritten } from './settings.js';
import { checkConnection } from './steps.js';

interface DoctorOptions extends UpstreamOptions {
  /** Whether to call the GET routes. `--no-calls` makes it false. */
  calls?: boolean;
}

/** What the steps need in order to check one upstream. */
interface CheckContext {
  config: UpstreamConfig;
  loaded: Config;
  caller: RouteCaller;
}

/**
 * Runs the `doctor` command: tests the upstreams step by step, and explains how to fix a step that fails. When it is
 * given a host, or has no config file, it also prints the settings that worked.
 */
export async function doctor(host: string | undefined, options: DoctorOptions): Promise<void> {
  if (host && options.upstream) throw new Error('Give a host or --upstream, not both.');
  const env = host ? { ...process.env, NMM_URL: host, NMM_URL_FILE: undefined } : process.env;
  const file = options.config ?? env.GATEWAY_CONFIG;
  const loaded = loadCommandConfig({ file: options.config, env });
  printWarnings(loaded.warnings);
  if (options.upstream !== undefined) {
    const warned = await runCheck(
      findUpstream(loaded.upstreams, options.upstream),
      loaded,
      options,
      checkUpstream,
    );
    return print(`\n${conclude('This upstream works.', warned)}`);
  }

  if (file && !host) return checkAll(loaded, options);
  const { settings, fitsOtherProfile } = await runCheck(loaded.upstreams[0]!, loaded, options, (check) =>
    findSettings(check, file, env),
  );
  // A server that fits another profile cannot own this profile's ledgers, so advice about them would mislead.
  if (!host) await checkStore(fitsOtherProfile ? { ...loaded, upstreams: [] } : loaded);
  print(settings);
}

async function runCheck<T>(
  config: UpstreamConfig,
  loaded: Config,
  { calls = true }: DoctorOptions,
  run: (check: CheckContext) => Promise<T>,
): Promise<T> {
  print(`Checking upstream "${config.name}" at ${showUrl(config)}\n`);
  const caller = new RouteCaller(calls);
  return run({ config, loaded, caller }).finally(() => caller.close());
}

/** Returns the closing line. It claims success only if no step gave a warning. */
function conclude(success: string, warnedSteps: string[]): string {
  if (warnedSteps.length === 0) return success;
  return `No step failed, but see the warnings under: ${[...new Set(warnedSteps)].join(', ')}.`;
}

/** Checks every upstream and the store. It continues after a failure, so that one failure does not hide another. */
async function checkAll(loaded: Config, options: DoctorOptions): Promise<void> {
  const { upstreams } = loaded;
  const failed: string[] = [];
  const warned: string[] = [];
  for (const config of upstreams) {
    try {
      warned.push(...(await runCheck(config, loaded, options, checkUpstream)));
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
  const success = upstreams.length === 1 ? 'This upstream works.' : `All ${upstreams.length} upstreams work.`;
  print(`\n${conclude(success, warned)}`);
}

/** Checks an upstream as it is configured. Returns the names of the steps that gave a warning. */
async function checkUpstream(check: CheckContext): Promise<string[]> {
  const { config, caller } = check;
  const listing = await checkConnection(config, caller);
  const choice = await chooseProfile(config, methodsIn(listing), true, caller);
  return checkUnderProfile(check, config, listing, choice);
}

/**
 * Runs the steps that follow the first XML-RPC reply: login, routes, calls and profile. `fitted` is the upstream's
 * config with the profile to check, or undefined if that profile needs a login that is not set. Returns the names of
 * the steps that gave a warning, and throws if one failed.
 */
async function checkUnderProfile(
  { config, loaded, caller }: CheckContext,
  fitted: UpstreamConfig | undefined,
  listing: RpcReply | undefined,
  choice: ProfileChoice,
): Promise<string[]> {
  const checked = fitted ?? config;
  const listed = methodsIn(listing);
  const outcomes = fitted ? await callRoutes(fitted, caller) : [];
  if (caller.refusal) {
    reportCalls(checked, caller, outcomes, listed);
    failLogin(config, caller.refusal, listed);
  }
  const login = fitted
    ? await checkLogin(fitted, listing, outcomes, shownUserOf(config, loaded))
    : report('warn', 'login', [`login not verified: "${choice.profile}" needs a user and a password`]);
  const routes = await checkRoutes(checked, listed, fitted === config ? [] : config.operations);
  const { failed, faulted } = fitted
    ? reportCalls(fitted, caller, outcomes, listed)
    : { failed: [], faulted: [] };
  const profile = reportProfile(config, choice, listed !== undefined);
  if (failed.length > 0) throw new Error(`\nThese routes do not work: ${failed.join(', ')}.`);
  const verdicts = { login, routes, calls: faulted.length > 0 ? 'warn' : 'ok', profile };
  return Object.entries(verdicts).flatMap(([step, verdict]) => (verdict === 'warn' ? step : []));
}

/** Checks the upstream with the profile that fits it, and returns a printable config with the settings that passed. */
async function findSettings(
  check: CheckContext,
  file: string | undefined,
  env: Environment,
): Promise<{ settings: string; fitsOtherProfile: boolean }> {
  const { config, caller } = check;
  const written = readWritten(config, file, env);
  const listing = await checkConnection(config, caller);
  const choice = await chooseProfile(config, methodsIn(listing), written.profile !== undefined, caller);
  const isSameProfile = choice.profile === config.profile;
  const fitted = isSameProfile ? config : loadWithProfile(choice.profile, file, env);
  if (!isSameProfile)
    print(`\nThe profile "${config.profile}" does not fit, so the next steps try "${choice.profile}".\n`);
  const warned = await checkUnderProfile(check, fitted, listing, choice);
  // The printed settings name the profile that fits, so the warnings about the old profile no longer apply.
  const remainingWarnings = isSameProfile
    ? warned
    : warned.filter((step) => step !== 'routes' && step !== 'profile');

  const yaml = formatSettings(config, written, {
    ...(!fitted && { user: '${NMM_USER}', password: '${NMM_PASSWORD}' }),
    profile: (isSameProfile && written.profile) || choice.profile,
  });
  const variables = new Set([...yaml.matchAll(/(?<!\$)\$\{(\w+)/g)].map(([, name]) => name));
  const lines = [
    `\n${conclude('These settings work.', remainingWarnings)} Save the settings for \`nmm-gateway serve --config FILE\`.`,
    variables.size > 0 && `Set these variables beside them: ${[...variables].join(', ')}.`,
    !isSameProfile && env.NMM_PROFILE && 'Unset NMM_PROFILE, which would override them.',
    file && `Routes and the gateway's own settings are not copied from ${file}.`,
    `\n${yaml}`,
  ];
  // "none" means only that nothing is known, as for an appliance that lists no methods.
  const fitsOtherProfile = !isSameProfile && choice.profile !== 'none';
  return { settings: lines.filter(Boolean).join('\n'), fitsOtherProfile };
}

/** Loads the default upstream with another profile. Returns undefined if that profile needs a login and none is set. */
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
    // If the load fails with a placeholder login too, the cause is something else, and this throws it.
    load(PLACEHOLDER_LOGIN);
    return undefined;
  }
}

function methodsIn(reply: RpcReply | undefined): string[] | undefined {
  return reply?.fault ? undefined : parseMethodList(reply?.value);
}

/** Returns the user name as `check` prints it, which is redacted if the name is itself a secret. */
function shownUserOf({ name }: UpstreamConfig, { redacted }: Config): string | undefined {
  return redacted.upstreams[name]!.user as string | undefined;
}

async function checkStore(config: Config): Promise<void> {
  await runStep('store', inspectStore(config.store, { isDurableByDefault: true }));
  for (const line of await inspectLedgers(config, true)) report('warn', 'ledger', [line]);
}
