import { isObject, type Json, type JsonObject } from '../support/json.js';
import { SCOPES } from './access-schema.js';
import { ConfigError, type KeyPath } from './config.js';
import { type FileStamps, readSecret } from './files.js';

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

/** A variable, or the content of the file that its `_FILE` twin names. Empty counts as unset. */
export function readVariable(name: string, env: Environment, stamps: FileStamps): string | undefined {
  const file = env[`${name}_FILE`];
  if (file && env[name]) throw new Error(`Set only one of ${name} and ${name}_FILE.`);
  return file ? readSecret(file, stamps) : env[name] || undefined;
}

/** Writes the variables over a file's settings. Gives the variable behind a key, if there is one. */
export function applyEnvironment(
  data: JsonObject,
  env: Environment,
  stamps: FileStamps,
): (path: KeyPath) => string | undefined {
  const upstream = (isObject(data.upstreams) && Object.keys(data.upstreams)[0]) || 'default';
  const origins = new Map<string, string>();

  for (const [name, { key, replaces = [], parse, isSecret }] of Object.entries(VARIABLES)) {
    let text: string | undefined;
    try {
      text = isSecret ? readVariable(name, env, stamps) : env[name]?.trim();
    } catch (error) {
      throw new ConfigError([`${name}_FILE: ${(error as Error).message}`]);
    }
    if (!text) continue;
    const parents = key.split('.').map((step) => (step === '*' ? upstream : step));
    const leaf = parents.pop()!;
    const parent = parents.reduce(enter, data);
    const pathOf = (step: string): string => [...parents, step].join('.');
    // NMM_TLS_INSECURE=false says nothing about which certificate to trust.
    const isOff = name === 'NMM_TLS_INSECURE' && /^(?:false|no|off|0)$/i.test(text);
    for (const rival of isOff ? [] : replaces) if (!origins.has(pathOf(rival))) delete parent[rival];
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
