import { isObject, type Json, type JsonObject, mapValues } from '../support/json.js';

/** One section of the document's `components`, such as its schemas. */
export interface Section {
  readonly members: Record<string, object>;
  /** Adds a component and returns a `$ref` to it. Equal components share a name, and a clashing name gets a number. */
  refer(wantedName: string, member: object): JsonObject;
}

/** Creates a section of `components` that starts with the `fixed` members. */
export function createSection(section: string, fixed: Record<string, object> = {}): Section {
  const members = { ...fixed };
  const names = new Map<string, string>();
  return {
    members,
    refer(wantedName, member) {
      const identity = wantedName + JSON.stringify(member);
      let name = names.get(identity);
      if (name === undefined) {
        name = wantedName;
        for (let number = 2; Object.hasOwn(members, name); number++) name = `${wantedName}_${number}`;
        members[name] = member;
        names.set(identity, name);
      }
      return { $ref: `#/components/${section}/${name}` };
    },
  };
}

/** Moves each schema that has a `title` from a request body or a response into `schemas`, and leaves a `$ref` to it. */
export function withNamedSchemas(part: { content?: Record<string, JsonObject> }, schemas: Section): object {
  if (!part.content) return part;
  const content = mapValues(part.content, (media) => ({ ...media, schema: name(media.schema!, schemas) }));
  return { ...part, content };
}

function name(schema: Json, schemas: Section): Json {
  if (Array.isArray(schema)) return schema.map((each) => name(each, schemas));
  if (!isObject(schema)) return schema;
  const { title, ...rest } = schema;
  for (const keyword of ['items', 'prefixItems', 'additionalProperties', 'anyOf', 'oneOf']) {
    if (keyword in rest) rest[keyword] = name(rest[keyword]!, schemas);
  }
  if (isObject(rest.properties)) rest.properties = mapValues(rest.properties, (each) => name(each, schemas));
  return typeof title === 'string' ? schemas.refer(title, rest) : rest;
}

/** Removes the components that no path refers to. Security schemes stay, since they are named without a `$ref`. */
export function withoutUnused(document: Record<string, unknown>): Record<string, unknown> {
  const { securitySchemes, ...sections } = document.components as Record<string, Record<string, object>>;
  const used: typeof sections = {};
  const follow = (part: unknown): void => {
    for (const match of JSON.stringify(part).matchAll(/"\$ref":"#\/components\/(\w+)\/([^"]+)"/g)) {
      const [, section = '', member = ''] = match;
      const found = sections[section]?.[member];
      if (!found) continue;
      used[section] ??= {};
      if (Object.hasOwn(used[section], member)) continue;
      used[section][member] = found;
      follow(found);
    }
  };
  follow(document.paths);
  return { ...document, components: { ...used, securitySchemes } };
}
