import { VARIABLES } from '../../dist/config/sources/environment.js';
import { configSchema } from '../../dist/config/schema/settings.js';
import { CATALOGUE } from '../../dist/problems/catalogue.js';
import { toJsonSchema } from './json-schemas.js';

const code = (text) => `\`${text}\``;

function table(head, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`;
  return [line(head), `|${'---|'.repeat(head.length)}`, ...rows.map(line)].join('\n');
}

export function errorsTable() {
  const rows = Object.entries(CATALOGUE).map(([name, { status, meaning, cure }]) => [
    status,
    code(name),
    meaning,
    cure,
  ]);
  return table(
    ['status', 'code', 'meaning', 'what to do'],
    rows.toSorted(([a], [b]) => a - b),
  );
}

export function settingsTable() {
  const rows = settingsBelow(toJsonSchema(configSchema), '').map(({ key, schema, isRequired }) => {
    const variable = Object.keys(VARIABLES).find((name) => VARIABLES[name].key === key);
    const fallback =
      schema.default === undefined ? '' : code(JSON.stringify(schema.default).replace(/^"|"$/g, ''));
    const applies = key.startsWith('store.') ? 'restart' : 'reload';
    return [
      code(key),
      typeOf(schema),
      isRequired ? 'required' : fallback,
      variable ? code(variable) : '',
      applies,
      schema.description,
    ];
  });
  return table(['setting', 'type', 'default', 'variable', 'changes on', 'meaning'], rows);
}

/** Every key that has a description. Routes and fault rules have none inside: docs/reference/routes.md covers them. */
function settingsBelow(schema, path) {
  if (schema.anyOf) return schema.anyOf.flatMap((choice) => settingsBelow(choice, path));
  if (schema.items) return settingsBelow(schema.items, `${path}[]`);
  if (schema.propertyNames && schema.additionalProperties)
    return settingsBelow(schema.additionalProperties, `${path}.*`);
  return Object.entries(schema.properties ?? {}).flatMap(([name, child]) => {
    const key = path ? `${path}.${name}` : name;
    const own = child.description
      ? [{ key, schema: child, isRequired: schema.required?.includes(name) }]
      : [];
    return [...own, ...settingsBelow(child, key)];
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
