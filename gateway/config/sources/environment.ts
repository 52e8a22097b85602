import { existsSync } from 'node:fs';
import { isObject, type Json, type JsonObject, ownMember } from '../../support/json.js';
import { SCOPES } from '../schema/access.js';
import { type KeyPath, orConfigError } from '../config.js';
import { type FileStamps, readSecret } from './files.js';
import { looksLikeReference } from './references.js';

/** Environment variables by name, as in `process.env`. */
export type Environment = Record<string, string | undefined>;

interface VariableSpec {
  /** The setting's dotted path, in which `*` is the default upstream. */
  key: string;
  /** The sibling settings that the variable removes, because they cannot be combined with it. */
  replaces?: string[];
  parse?: (text: string) => Json;
  isSecret?: boolean;
}

const list = (text: string): string[] => text.split(/[\s,]+/).filter(Boolean);
const apiKeys = (text: string): Json =>
  list(text).map((key, index) => ({ name: `env-${index + 1}`, key, scopes: [...SCOPES] }));

/** The environment variables that override settings, by name. */
export const VARIABLES: Record<string, VariableSpec> = {
  NMM_URL: { key: 'upstreams.*.url', isSecret: true },
  NMM_USER: { key: 'upstreams.*.user', isSecret: true },
  NMM_PASSWORD: { key: 'upstreams.*.password', replaces: ['passwordFile'], isSecret: true },
  NMM_PROFILE: { key: 'upstreams.*.profile' },
  NMM_TIMEOUT_MS: { key: 'upstreams.*.timeoutMs' },
  NMM_TLS_FINGERPRINT: { key: 'upstreams.*.tls.fingerprint', replaces: ['caFile', 'insecure'] },
  NMM_TLS_CA_FILE: { key: 'upstreams.*.tls.caFile', replaces: ['fingerprint', 'insecure'] },
  NMM_TLS_INSECURE: { key: 'upstreams.*.tls.insecure', replaces: ['fingerprint', 'caFile'] },
  NMM_TLS_LEGACY: { key: 'upstreams.*.tls.legacy' },
  NMM_FALLBACK_CHARSET: { key: 'upstreams.*.fallbackCharset' },
  GATEWAY_HOST: { key: 'listen.host' },
  GATEWAY_PORT: { key: 'listen.port' },
  GATEWAY_API_KEYS: { key: 'auth.apiKeys', parse: apiKeys, isSecret: true },
  GATEWAY_CORS_ORIGINS: { key: 'cors.origins', parse: list },
  GATEWAY_DATA_DIR: { key: 'store.dir' },
  LOG_LEVEL: { key: 'log.level' },
};

/** The name of the variable for each setting of the default upstream, such as NMM_URL for `url`. */
export const UPSTREAM_VARIABLES = Object.fromEntries(
  Object.entries(VARIABLES).flatMap(([name, { key }]) =>
    key.startsWith('upstreams.*.') ? [[key.slice('upstreams.*.'.length), name]] : [],
  ),
);

/**
 * Whether Kubernetes injected this variable to describe a Service. A Service named "gateway" produces a GATEWAY_PORT,
 * for example, which must not be taken for a setting.
 */
export function isServiceLink(name: string, value: string | undefined): boolean {
  if (name.endsWith('_PORT') && /^(?:tcp|udp|sctp):\/\//.test(value ?? '')) return true;
  return /_SERVICE_(?:HOST$|PORT)|_PORT_\d+_(?:TCP|UDP|SCTP)/.test(name);
}

/**
 * Returns a variable's value, without looking at `NAME_FILE`. An empty value counts as unset, and a trailing carriage
 * return from a Windows line ending is removed. Throws if the value is an unexpanded `${…}`.
 */
export function plainVariable(name: string, env: Environment): string | undefined {
  const value = ownMember(env, name)?.replace(/\r+$/, '');
  if (value && looksLikeReference(value))
    throw new Error(`${name} holds a \${…} that nothing has replaced. Set it to the value itself.`);
  return value || undefined;
}

/**
 * Returns the value of the variable `NAME`, or the content of the file that `NAME_FILE` names. Throws if both are set.
 */
export function readVariable(name: string, env: Environment, stamps: FileStamps): string | undefined {
  const value = plainVariable(name, env);
  const file = plainVariable(`${name}_FILE`, env);
  if (file && value) throw new Error(`Set only one of ${name} and ${name}_FILE.`);
  try {
    return file ? readSecret(file, stamps) : value;
  } catch (error) {
    // A value that does not look like a path may be the secret itself in the wrong variable, so it is not quoted.
    const isPath = /^[./~]|^\w:\\/.test(file!) || existsSync(file!);
    const message = isPath ? (error as Error).message : `Names no file. For the value itself, use ${name}.`;
    throw new Error(`${name}_FILE: ${message}`, { cause: error });
  }
}

/**
 * Returns the names of the variables that cannot be combined with this one. One is its `_FILE` counterpart, such as
 * NMM_URL_FILE for NMM_URL. For a TLS variable, the other ways to trust a certificate conflict too, unless `value`
 * merely turns NMM_TLS_INSECURE off.
 */
export function conflictingVariables(name: string, value: string): string[] {
  const counterpart = name.endsWith('_FILE') ? name.slice(0, -'_FILE'.length) : `${name}_FILE`;
  const replaced = replacedBy(name, value).map((leaf) => UPSTREAM_VARIABLES[`tls.${leaf}`]);
  return [counterpart, ...replaced.filter((conflicting) => conflicting !== undefined)];
}

function replacedBy(name: string, value: string): string[] {
  // NMM_TLS_INSECURE=false says nothing about which certificate to trust.
  const isOff = name === 'NMM_TLS_INSECURE' && /^(?:false|no|off|0)$/i.test(value);
  return isOff ? [] : (ownMember(VARIABLES, name)?.replaces ?? []);
}

/**
 * Overwrites the settings in `data` with those that environment variables set. Returns a function that finds the
 * variable that set a given setting, if any.
 */
export function applyEnvironment(
  data: JsonObject,
  env: Environment,
  stamps: FileStamps,
): (path: KeyPath) => string | undefined {
  const upstream = (isObject(data.upstreams) && Object.keys(data.upstreams)[0]) || 'default';
  const origins = new Map<string, string>();

  for (const [name, { key, parse, isSecret }] of Object.entries(VARIABLES)) {
    const text = orConfigError(() =>
      isSecret ? readVariable(name, env, stamps) : plainVariable(name, env)?.trim(),
    );
    if (!text || isServiceLink(name, text)) continue;
    const parents = key.split('.').map((step) => (step === '*' ? upstream : step));
    const leaf = parents.pop()!;
    const parent = parents.reduce(ensureMapping, data);
    const pathOf = (step: string): string => [...parents, step].join('.');
    for (const conflicting of replacedBy(name, text))
      if (!origins.has(pathOf(conflicting))) delete parent[conflicting];
    parent[leaf] = parse ? parse(text) : text;
    origins.set(pathOf(leaf), name);
  }

  return (path) => {
    const dotted = `${path.join('.')}.`;
    return [...origins].find(([key]) => dotted.startsWith(`${key}.`))?.[1];
  };
}

/**
 * Returns the mapping at `step`, creating it if it is missing. It also replaces "none", so that API keys from the
 * environment override `auth: none`. Any other invalid value is left in place for validation to report.
 */
function ensureMapping(parent: JsonObject, step: string): JsonObject {
  const child = parent[step];
  if (isObject(child)) return child;
  const mapping: JsonObject = {};
  if (child === undefined || child === null || child === 'none') parent[step] = mapping;
  return mapping;
}
