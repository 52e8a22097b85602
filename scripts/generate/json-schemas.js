import { z } from 'zod';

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

/** An editor sees the file before the environment has had its say. */
export function toEditorSchema(schema, title) {
  const document = toJsonSchema(schema, (node) => {
    if (node.type === 'integer' || node.type === 'boolean')
      Object.assign(node, { type: [node.type, 'string'], pattern: '\\$\\{' });
    if (node.format === 'uri') delete node.format;
    if (node.required?.includes('url')) delete node.required;
  });
  return { title, ...withDescribedReferences(document) };
}

/** zod moves the description of a recursive key into `definitions`, where not every editor looks for it. */
function withDescribedReferences(document) {
  const describe = (_key, node) => {
    const description = node?.$ref && document.definitions[node.$ref.split('/').at(-1)].description;
    return description ? { description, allOf: [node] } : node;
  };
  return JSON.parse(JSON.stringify(document), describe);
}
