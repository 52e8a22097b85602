import { isObject, type Json, type JsonObject, mapValues } from '../support/json.js';

/** One section of `components`. Equal things share a name, and different things that ask for one get a number. */
export interface Section {
  readonly members: Record<string, object>;
  refer(wantedName: string, member: object): JsonObject;
}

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

/** Moves every schema with a `title` out of a request body or a response, and refers to it by that name. */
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

/** Leaves out the components that no path leads to. Security schemes are named without a `$ref`, and stay. */
export function withoutUnused(document: Record<string, unknown>): Record<string, unknown> {
  const { securitySchemes, ...sections } = document.components as Record<string, Record<string, object>>;
  const used: typeof sections = {};
  const follow = (part: unknown): void => {
    for (const match of JSON.stringify(part).matchAll(/"\$ref":"#\/components\/(\w+)\/([^"]+)"/g)) {
      const [, section = '', member = ''] = match;
      const found = sections[section]?.[member];
      if (found && !Object.hasOwn((used[section] ??= {}), member)) follow((used[section][member] = found));
    }
  };
  follow(document.paths);
  return { ...document, components: { ...used, securitySchemes } };
}
