import type { ValueSchema } from '../json/value-schema.js';
import type { KeyPath } from './config.js';
import type { Reference } from './sources/references.js';

// Decides which settings are secrets. Text that came from a `${VARIABLE}` reference is a secret, unless its setting
// matches one of the patterns below.

const ROUTE = String.raw`(?:^|^upstreams/[^/]+/)routes/\d+`;
const UPSTREAM = '(?:^|^upstreams/[^/]+/)';
const anyOf = (...patterns: string[]): RegExp => new RegExp(`(?:${patterns.join('|')})$`);

/**
 * Settings that are never secret, because callers or logs need them, or because their format cannot contain a secret. A
 * URL is shown without its login.
 */
const PUBLIC = anyOf(
  '^auth',
  '^listen/(?:host|allowedHosts/.*|trustProxy/.*)',
  '^auth/(?:apiKeys/[^/]+/(?:name|scopes/.*)|jwt/(?:issuer|jwksUri))',
  '^(?:cors/origins/.*|log/level|store/redis)',
  `${UPSTREAM}(?:url|scope|authScheme|fallbackCharset|tls/fingerprint|playlist/udpxy|dialect/.*|login/call)`,
  `${ROUTE}/(?:route|call|scope|operationId|tags/.*|result|ledger/(?:path|key/.*|distinct.*|playlist/.*))`,
);
/**
 * File paths, which are shown only once the file is found. Until then the text may be the secret itself, put in the
 * wrong setting.
 */
const FILE = anyOf(
  '^store/dir',
  `${UPSTREAM}(?:profile|passwordFile|tls/\\w+File)`,
  '^(?:listen|auth)/.*File',
);
/** Text whose only purpose is to be shown to callers. It is dropped if it came from a variable. */
const PROSE = anyOf(
  String.raw`^upstreams/[^/]+/description`,
  `${ROUTE}/(?:summary|description)`,
  String.raw`(?:^|/)faults/\d+/detail`,
);

const SCHEMA_ROOT = new RegExp(String.raw`${ROUTE}/(?:params/\d+|result|ledger/labels/\d+)(?=/)`);
const STEPS_TO_INNER_SCHEMA: Record<string, number> = {
  items: 1,
  additionalProperties: 1,
  properties: 2,
  columns: 2,
  anyOf: 2,
  oneOf: 2,
};
/** The schema keywords that define the structure of a route, which are never secret. */
const STRUCTURE = new Set([
  'name',
  'wireName',
  'type',
  'in',
  'defaultFrom',
  'from',
  'pick',
  'wireType',
  'others',
  'contentType',
  'optional',
  'writeOnly',
  'flatten',
]);

/**
 * The names of each object's secret members. They are stored outside the settings, so that code that copies or compares
 * settings is unaffected.
 */
const secretMembers = new WeakMap<object, Set<string>>();

/** Returns the names of the object's members that `markSecrets` has marked as secret. */
export function secretMembersOf(container: object): ReadonlySet<string> {
  return secretMembers.get(container) ?? new Set();
}

/** Returns the value at a path in nested objects and arrays, or undefined if there is none. */
export function memberAt(root: unknown, path: KeyPath): unknown {
  return path.reduce((value, step) => (value as Record<PropertyKey, unknown> | undefined)?.[step], root);
}

/**
 * Classifies each setting that came from a variable, and marks the secret ones for `secretMembersOf`. A value schema
 * also lists them in its `secretKeywords`. Descriptive text that came from a variable is removed from `settings`.
 */
export function markSecrets(settings: unknown, references: Reference[]): void {
  for (const reference of references) {
    const depth = depthOfSchema(reference.path);
    const path = depth === undefined ? reference.path : reference.path.slice(0, depth + 1);
    const container = memberAt(settings, path.slice(0, -1)) as Record<string, unknown> | undefined;
    const key = String(path.at(-1));
    if (depth === undefined) reference.secrecy = secrecyOf(path.join('/'), container?.[key]);
    else reference.secrecy = STRUCTURE.has(key) ? 'public' : 'secret';
    if (typeof container !== 'object' || ['public', 'file'].includes(reference.secrecy)) continue;

    secretMembers.set(container, new Set(secretMembersOf(container)).add(key));
    if (depth !== undefined) (container as ValueSchema).secretKeywords = [...secretMembersOf(container)];
    if (reference.secrecy === 'dropped') container[key] = undefined;
  }
}

function secrecyOf(key: string, value: unknown): NonNullable<Reference['secrecy']> {
  if (typeof value === 'number' || typeof value === 'boolean' || PUBLIC.test(key)) return 'public';
  if (FILE.test(key)) return 'file';
  return PROSE.test(key) ? 'dropped' : 'secret';
}

/** Returns how many steps of the path lead to the innermost value schema, or undefined if the path is not in one. */
function depthOfSchema(path: KeyPath): number | undefined {
  let depth = SCHEMA_ROOT.exec(path.join('/'))?.[0].split('/').length;
  while (depth !== undefined) {
    const steps = STEPS_TO_INNER_SCHEMA[String(path[depth])];
    if (!steps || depth + steps >= path.length) break;
    depth += steps;
  }
  return depth;
}

// A shorter value would be found inside ordinary words.
const SHORTEST_SECRET = 4;

/** Redacts the values of variables from a message, by replacing each with its reference, such as `${TOKEN}`. */
export function redactVariableValues(message: string, references: Reference[]): string {
  return references
    .flatMap(({ values }) => [...values])
    .filter(([, value]) => value.length >= SHORTEST_SECRET)
    .flatMap(([name, value]) => [value, JSON.stringify(value).slice(1, -1)].map((form) => ({ name, form })))
    .sort((a, b) => b.form.length - a.form.length)
    .reduce((text, { name, form }) => text.replaceAll(form, () => `\${${name}}`), message);
}
