import { VARIABLES } from '../../dist/config/sources/environment.js';
import { configSchema } from '../../dist/config/schema/settings.js';
import { CATALOGUE } from '../../dist/problems/catalogue.js';
import { toJsonSchema } from './json-schemas.js';

const code = (text) => `\`${text}\``;

function table(head, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`;
  return [line(head), `|${'---|'.repeat(head.length)}`, ...rows.map(line)].join('\n');
}

/** Matches the fixes that several problem codes share. The manual states them once, above the table. */
const COMMON_FIX =
  /^(?:Try again after `Retry-After`|If `outcome` is "unknown"|Correct what the detail names)/;

/** Returns the manual's Markdown table of problem codes, sorted by HTTP status. */
export function errorsTable() {
  const rows = Object.entries(CATALOGUE).map(([name, { status, meaning, cure }]) => [
    status,
    code(name),
    COMMON_FIX.test(cure) ? meaning : `${meaning} ${cure}`,
  ]);
  return table(
    ['status', 'code', 'meaning and fix'],
    rows.toSorted(([a], [b]) => a - b),
  );
}

/** Returns the manual's Markdown table of settings, built from the descriptions in the config schema. */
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

/** Returns the "default or type" cell: the default and any other allowed values, or the type if there is no default. */
function valuesOf(schema) {
  if (schema.default === undefined) return typeOf(schema);
  const fallback = code(JSON.stringify(schema.default).replace(/^"|"$/g, ''));
  const others = schema.enum?.filter((choice) => choice !== schema.default);
  return others ? `${fallback} (or ${others.map(code).join(', ')})` : fallback;
}

/** docs/reference/routes.md covers the keys inside these. */
const RULES_AND_ROUTES = ['routes', 'faults', 'expiredOn'];

/** Lists every setting under a schema. A key that only groups other settings gets no row of its own. */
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
