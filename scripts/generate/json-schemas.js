import { z } from 'zod';

/** Converts a zod schema to a JSON Schema of its input. `adjust`, if given, may modify each node of the result. */
export function toJsonSchema(schema, adjust) {
  return z.toJSONSchema(schema, {
    io: 'input',
    target: 'draft-7',
    unrepresentable: 'any',
    override: ({ zodSchema, jsonSchema }) => {
      // zod leaves out the default of a setting that it converts from text.
      if (zodSchema instanceof z.ZodDefault) jsonSchema.default = zodSchema.def.defaultValue;
      adjust?.(jsonSchema);
    },
  });
}

/**
 * Converts a zod schema to the JSON Schema that editors validate config files with. It is more lenient, because an
 * editor sees the file before environment variables are applied: a number may be `${NAME}`, and `url` may be missing.
 */
export function toEditorSchema(schema, title) {
  const document = toJsonSchema(schema, (node) => {
    if (node.type === 'integer' || node.type === 'boolean')
      Object.assign(node, { type: [node.type, 'string'], pattern: '\\$\\{' });
    if (node.format === 'uri') delete node.format;
    if (node.required?.includes('url')) delete node.required;
  });
  return { title, ...withDescribedReferences(document) };
}

/**
 * Copies each definition's description to the references to it. zod moves the description of a recursive key into
 * `definitions`, where not every editor looks for it.
 */
function withDescribedReferences(document) {
  const describe = (_key, node) => {
    const description = node?.$ref && document.definitions[node.$ref.split('/').at(-1)].description;
    return description ? { description, allOf: [node] } : node;
  };
  return JSON.parse(JSON.stringify(document), describe);
}
