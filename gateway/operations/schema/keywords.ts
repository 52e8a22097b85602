import { z } from 'zod';
import { TYPE_NAMES, type TypeName, type ValueSchema } from '../../json/value-schema.js';
import { flag, integer, json, section, text } from '../../support/schema-parts.js';
import { pointer } from './fault-rule.js';

// The keywords that describe a value, whether it is a parameter, a result, a label or a part of one.

const typeNames = Object.keys(TYPE_NAMES) as [TypeName, ...TypeName[]];

function adviseOnTypeName({ input }: { input?: unknown }): string {
  if (input === null)
    return 'YAML reads an unquoted null as no value. Write nil, as in "type: [string, nil]".';
  const forLists = Array.isArray(input)
    ? ' A list of them goes under "type", as in { type: [int, nil] }.'
    : '';
  return `Must be one of: ${typeNames.join(', ')}.${forLists}`;
}

/** The schema of a type's name in the configuration, such as `int`. */
export const typeName = z.enum(typeNames, { error: adviseOnTypeName });

/** Advice for OpenAPI keywords that users may try here, and that are not supported. */
const OPENAPI_KEYWORD_ADVICE = {
  nullable: 'Add nil to the types, as in "type: [string, nil]".',
  $ref: 'Mark the schema with a YAML anchor, as in "items: &user", and repeat it with "items: *user".',
  allOf: 'Merge a YAML anchor into the schema, as in "{ <<: *user, description: The owner. }".',
  schema: 'Put its keywords directly here, as in "{ name: id, type: int }".',
  examples: 'Give one, as in "example: 7".',
  readOnly: 'Remove it, and declare the member only under "result".',
};

/**
 * Creates the Zod schema of a mapping that describes a value. Users often write a type's name alone, so the error for
 * that shows the mapping to write, which `example` builds.
 */
export function schemaSection<Shape extends z.core.$ZodLooseShape>(
  shape: Shape,
  example = (type: string): string => `{ type: ${type} }`,
): z.ZodObject<Shape, z.core.$strict> {
  return section(shape, {
    forKeys: OPENAPI_KEYWORD_ADVICE,
    forValue(input) {
      // In a list of types, an unquoted null is meant as nil.
      const types = Array.isArray(input) ? input.map((type: unknown) => type ?? 'nil') : [input];
      if (types.length === 0 || !types.every((type) => typeName.safeParse(type).success)) return undefined;
      const written = Array.isArray(input) ? `[${types.join(', ')}]` : String(input);
      return `Must be a schema, not a type's name alone. Write ${example(written)}.`;
    },
  });
}

const nested: z.ZodType<ValueSchema> = z.lazy(() => valueSchema);
const column: z.ZodType<ValueSchema & { name: string }> = z.lazy(() => namedSchema);

/** The help text of the `properties` keyword. */
export const PROPERTIES_DESCRIPTION = 'The members of a struct, each under the name that callers see.';

/** The Zod schemas of the keywords that describe a value. All of them are optional. */
export const keywords = z
  .object({
    type: z
      .union([typeName, z.array(typeName).min(1)])
      .describe('The type that callers see, or a list of types. Add `nil` to allow null.'),
    title: z
      .string()
      .regex(/^[A-Za-z][A-Za-z0-9]*$/, 'Must be letters and digits, such as "Stream".')
      .describe('Names this schema in the OpenAPI document, and so in generated clients.'),
    description: z.string().describe('Explains the value in the OpenAPI document.'),
    default: json.describe(
      'Used when the caller leaves a field out, or the server leaves a member of a result out. Write it as callers see it.',
    ),
    example: json.describe('An example for the OpenAPI document, as callers see the value.'),
    const: json.describe(
      'In a request, a value that is always sent and is hidden from callers. In a result, the only value allowed.',
    ),
    enum: z.array(json).min(1).describe('The only values allowed.'),
    minimum: z.number().describe('The lowest number allowed.'),
    maximum: z.number().describe('The highest number allowed.'),
    exclusiveMinimum: z.number().describe('A number must be greater than this.'),
    exclusiveMaximum: z.number().describe('A number must be less than this.'),
    multipleOf: z.number().positive().describe('A number must be a multiple of this.'),
    minLength: integer(0).describe('The fewest characters of a string.'),
    maxLength: integer(0).describe('The most characters of a string.'),
    pattern: z.string().describe('A regular expression that a string must match.'),
    format: z.string().describe('A format of ajv-formats, such as `email` or `uri`, or `host`.'),
    items: nested.describe('The schema of each item of an array.'),
    minItems: integer(0).describe('The fewest items of an array.'),
    maxItems: integer(0).describe('The most items of an array.'),
    uniqueItems: flag().describe('No two items of an array may be equal.'),
    properties: z.record(z.string(), nested).describe(PROPERTIES_DESCRIPTION),
    additionalProperties: z
      .union([z.boolean('Must be true, false, or a schema such as { type: string }.'), nested])
      .describe('Whether a struct may have undeclared members, or the schema that they must fit.'),
    required: z
      .array(
        z.string(),
        'Must list members of a struct, as in "required: [id]" beside "properties". A parameter is required unless it has "default" or "optional".',
      )
      .describe('The members that a struct must have, by the names that callers see.'),
    minProperties: integer(0).describe('The fewest members of a struct.'),
    maxProperties: integer(0).describe('The most members of a struct.'),
    anyOf: z.array(nested).min(1).describe('The value must fit at least one of these. They only validate.'),
    oneOf: z.array(nested).min(1).describe('The value must fit exactly one of these. They only validate.'),
    wireName: text().describe('What the server calls this member.'),
    wireType: typeName.describe(
      'The type that the server uses for this scalar. For a `dateTime`, a number type means seconds since 1970.',
    ),
    values: z
      .record(
        z.string(),
        json,
        'Must map the API\'s values to the server\'s, as in "{ active: a, idle: i }".',
      )
      .describe('Maps each value that callers see to the server’s, as in `{ active: a, idle: i }`.'),
    pick: pointer.describe('A JSON Pointer to the part of a result that the other keys describe.'),
    nullIf: json.describe('The value in a result that means none. Callers see null in its place.'),
    others: z.literal('drop').describe('`drop` leaves a struct’s undeclared members out of a result.'),
    columns: z.array(column).min(1).describe('Names the items of a row, which callers see as an object.'),
  })
  .partial().shape;

/** Shows how to declare a named value of a type, for error messages. */
export const namedExample = (type: string): string => `{ name: NAME, type: ${type} }`;

const valueSchema = schemaSection(keywords);

/** The schema of a value that also has a `name`, such as a ledger's label or a row's column. */
export const namedSchema = schemaSection(
  { name: text().describe('The name that callers see.'), ...keywords },
  namedExample,
);
