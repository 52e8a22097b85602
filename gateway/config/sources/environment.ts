import { existsSync } from 'node:fs';
import { isObject, type Json, type JsonObject, ownMember } from '../../support/json.js';
import { SCOPES } from '../schema/access.js';
import { type KeyPath, orConfigError } from '../config.js';
import { type FileStamps, readSecret } from './files.js';
import { looksLikeReference } from './references.js';

export type Environment = Record<string, string | undefined>;

interface Variable {
  /** Dotted. `*` is the default upstream. */
  key: string;
  /** Settings beside it that it replaces, as they could not both hold. */
  replaces?: string[];
  parse?: (text: string) => Json;
  isSecret?: boolean;
}

const list = (text: string): string[] => text.split(/[\s,]+/).filter(Boolean);
const apiKeys = (text: string): Json =>
  list(text).map((key, index) => ({ name: `env-${index + 1}`, key, scopes: [...SCOPES] }));

export const VARIABLES: Record<string, Variable> = {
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

/** The variable behind each setting of the default upstream, such as NMM_URL for `url`. */
export const UPSTREAM_VARIABLES = Object.fromEntries(
  Object.entries(VARIABLES).flatMap(([name, { key }]) =>
    key.startsWith('upstreams.*.') ? [[key.slice('upstreams.*.'.length), name]] : [],
  ),
);

/** Kubernetes gives every pod such variables for each Service, and a Service may be named gateway. */
export function isServiceLink(name: string, value: string | undefined): boolean {
  if (name.endsWith('_PORT') && /^(?:tcp|udp|sctp):\/\//.test(value ?? '')) return true;
  return /_SERVICE_(?:HOST$|PORT)|_PORT_\d+_(?:TCP|UDP|SCTP)/.test(name);
}

/** Empty counts as unset. A carriage return at the end is what a shell leaves of a Windows line end. */
export function plainVariable(name: string, env: Environment): string | undefined {
  const value = ownMember(env, name)?.replace(/\r+$/, '');
  if (value && looksLikeReference(value))
    throw new Error(`${name} holds a \${…} that nothing has replaced. Set it to the value itself.`);
  return value || undefined;
}

/** A variable, or the content of the file that its `_FILE` twin names. */
export function readVariable(name: string, env: Environment, stamps: FileStamps): string | undefined {
  const [value, file] = [plainVariable(name, env), plainVariable(`${name}_FILE`, env)];
  if (file && value) throw new Error(`Set only one of ${name} and ${name}_FILE.`);
  try {
    return file ? readSecret(file, stamps) : value;
  } catch (error) {
    // What does not look like a path may be the secret itself, in the wrong variable.
    const isPath = /^[./~]|^\w:\\/.test(file!) || existsSync(file!);
    const message = isPath ? (error as Error).message : `Names no file. For the value itself, use ${name}.`;
    throw new Error(`${name}_FILE: ${message}`, { cause: error });
  }
}

/** The variables that cannot hold together with this one. */
export function rivalsOf(name: string, value: string): string[] {
  const twin = name.endsWith('_FILE') ? name.slice(0, -'_FILE'.length) : `${name}_FILE`;
  const replaced = replacedBy(name, value).map((leaf) => UPSTREAM_VARIABLES[`tls.${leaf}`]);
  return [twin, ...replaced.filter((rival) => rival !== undefined)];
}

function replacedBy(name: string, value: string): string[] {
  // NMM_TLS_INSECURE=false says nothing about which certificate to trust.
  const isOff = name === 'NMM_TLS_INSECURE' && /^(?:false|no|off|0)$/i.test(value);
  return isOff ? [] : (ownMember(VARIABLES, name)?.replaces ?? []);
}

/** Writes the variables over a file's settings. Gives the variable behind a key, if there is one. */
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
    const parent = parents.reduce(enter, data);
    const pathOf = (step: string): string => [...parents, step].join('.');
    for (const rival of replacedBy(name, text)) if (!origins.has(pathOf(rival))) delete parent[rival];
    parent[leaf] = parse ? parse(text) : text;
    origins.set(pathOf(leaf), name);
  }

  return (path) => {
    const dotted = `${path.join('.')}.`;
    return [...origins].find(([key]) => dotted.startsWith(`${key}.`))?.[1];
  };
}

/** Makes a mapping where none is. A wrong value stays, to be reported; "auth: none" gives way to keys. */
function enter(parent: JsonObject, step: string): JsonObject {
  const child = parent[step];
  if (isObject(child)) return child;
  return child === undefined || child === null || child === 'none' ? (parent[step] = {}) : {};
}
