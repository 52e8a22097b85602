import openapiTypescript, { astToString } from 'openapi-typescript';

/**
 * Generates the web page's TypeScript types from the OpenAPI document. It includes only the response schemas of the
 * ledger routes under /upstreams/-/, since the page reads no others.
 */
export async function pageTypes({ openapi, info, paths, components }) {
  const used = new Set();
  const collect = (value) => {
    for (const [, name] of JSON.stringify(value).matchAll(/"#\/components\/schemas\/(\w+)"/g)) {
      if (used.has(name)) continue;
      used.add(name);
      collect(components.schemas[name]);
    }
  };
  for (const [path, operations] of Object.entries(paths)) {
    if (path.startsWith('/upstreams/-/'))
      collect(Object.values(operations).map(({ responses }) => responses));
  }
  const schemas = Object.fromEntries([...used].sort().map((name) => [name, components.schemas[name]]));
  const types = astToString(await openapiTypescript({ openapi, info, components: { schemas } }));
  return `// Written by \`npm run generate\`.\n${types}`;
}
