import { jsonToValue } from '../json/json-to-value.js';
import { walkSchema } from '../json/schema-tree.js';
import { typesOf, type ValueSchema } from '../json/value-schema.js';
import type { FieldError } from '../problems/problem.js';
import { findForbiddenCharacter } from '../xmlrpc/text.js';
import { below, type Complain } from './route-schema.js';

/** Reports each `wireName`, `columns` and nested `const` that cannot do what it says. */
export function checkShape(root: ValueSchema, use: 'parameter' | 'result', complainAtRoot: Complain): void {
  const members = new Set<ValueSchema>();
  const alternatives = new Set<ValueSchema>();
  for (const [schema, path] of walkSchema(root)) {
    const complain = below(complainAtRoot, ...path);
    for (const member of Object.values(schema.properties ?? {})) members.add(member);
    for (const alternative of [schema.anyOf ?? [], schema.oneOf ?? []].flat()) {
      for (const [inner] of walkSchema(alternative)) alternatives.add(inner);
    }
    if (alternatives.has(schema)) {
      for (const keyword of ['wireName', 'columns'] as const) {
        if (schema[keyword]) complain([keyword], 'Has no effect under anyOf or oneOf, which only validate.');
      }
      continue;
    }
    if (schema.wireName && !members.has(schema))
      complain(['wireName'], 'Is for the members of a struct, under "properties".');
    if (schema.columns && use === 'parameter') complain(['columns'], 'Is for results only.');
    if (use === 'parameter' && members.has(schema)) checkConstant(schema, complain);
    checkColumns(schema, complain);
    checkWireNames(schema, complain);
  }
}

function checkConstant(schema: ValueSchema, complain: Complain): void {
  if (schema.const === undefined) return;
  const errors: FieldError[] = [];
  jsonToValue(schema.const, schema, '', { errors, nestingLeft: Infinity });
  for (const { detail } of errors) complain(['const'], detail);
}

function checkColumns(schema: ValueSchema, complain: Complain): void {
  const { columns, items, properties } = schema;
  if (!columns) return;
  if (items || properties || typesOf(schema).some((type) => type !== 'array' && type !== 'struct'))
    complain(
      ['columns'],
      'Describes a whole row, so it goes with no other type, items or properties. For a list of rows, put it under "items".',
    );
  columns.forEach(({ name }, index) => {
    if (columns.findIndex((other) => other.name === name) < index)
      complain(['columns', index, 'name'], `"${name}" is declared twice.`);
  });
}

function checkWireNames({ properties = {} }: ValueSchema, complain: Complain): void {
  const owners = new Map<string, string>();
  for (const [name, { wireName }] of Object.entries(properties)) {
    const at = ['properties', name, 'wireName'];
    const owner = owners.get(wireName ?? name);
    if (owner !== undefined)
      complain(wireName ? at : ['properties', name], `Has the same name on the wire as "${owner}".`);
    if (wireName && findForbiddenCharacter(wireName))
      complain(at, 'Holds a character that XML cannot carry.');
    owners.set(wireName ?? name, name);
  }
}
