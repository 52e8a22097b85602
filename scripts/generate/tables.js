import { VARIABLES } from '../../dist/config/sources/environment.js';
import { configSchema } from '../../dist/config/schema/settings.js';
import { CATALOGUE } from '../../dist/problems/catalogue.js';
import { toJsonSchema } from './json-schemas.js';

const code = (text) => `\`${text}\``;

function table(head, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`;
  return [line(head), `|${'---|'.repeat(head.length)}`, ...rows.map(line)].join('\n');
}

/** Cures that several codes share. The page gives them once, above the table. */
const COMMON_CURE =
  /^(?:Try again after `Retry-After`|If `outcome` is "unknown"|Correct what the detail names)/;

export function errorsTable() {
  const rows = Object.entries(CATALOGUE).map(([name, { status, meaning, cure }]) => [
    status,
    code(name),
    COMMON_CURE.test(cure) ? meaning : `${meaning} ${cure}`,
  ]);
  return table(
    ['status', 'code', 'meaning and cure'],
    rows.toSorted(([a], [b]) => a - b),
  );
}

export function settingsTable() {
  const rows = settingsBelow(toJsonSchema(configSchema), '').map(({ key, schema, isRequired }) => {
    const variable = Object.keys(VARIABLES).find((name) => VARIABLES[name].key === key);
    return [
      variable ? `${code(key)}, ${code(variable)}` : code(key),
      isRequired ? `${typeOf(schema)}, required` : valuesOf(schema),
      schema.description,
    ];
  });
  return table(['setting and variable', 'default or type', 'meaning'], rows);
}

/** A default shows its type, but not the other choices. */
function valuesOf(schema) {
  if (schema.default === undefined) return typeOf(schema);
  const fallback = code(JSON.stringify(schema.default).replace(/^"|"$/g, ''));
  const others = schema.enum?.filter((choice) => choice !== schema.default);
  return others ? `${fallback} (or ${others.map(code).join(', ')})` : fallback;
}

/** docs/reference/routes.md covers the keys inside these. */
const RULES_AND_ROUTES = ['routes', 'faults', 'expiredOn'];

/** Every setting. A key that only groups others gets no row of its own. */
function settingsBelow(schema, path) {
  if (schema.anyOf) return schema.anyOf.flatMap((choice) => settingsBelow(choice, path));
  if (schema.items) return settingsBelow(schema.items, `${path}[]`);
  if (schema.propertyNames && schema.additionalProperties)
    return settingsBelow(schema.additionalProperties, `${path}.*`);
  return Object.entries(schema.properties ?? {}).flatMap(([name, child]) => {
    const key = path ? `${path}.${name}` : name;
    const inner = RULES_AND_ROUTES.includes(name) ? [] : settingsBelow(child, key);
    if (name === '$schema' || (child.type === 'object' && inner.length > 0)) return inner;
    return [{ key, schema: child, isRequired: schema.required?.includes(name) }, ...inner];
  });
}

function typeOf(schema) {
  if (schema.anyOf) return schema.anyOf.map(typeOf).join(' or ');
  if (schema.const !== undefined) return code(schema.const);
  return (
    schema.enum?.map(code).join(', ') ??
    { string: 'text', array: 'list', object: 'mapping' }[schema.type] ??
    schema.type
  );
}
