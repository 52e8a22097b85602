import { isDeepStrictEqual } from 'node:util';
import type { z } from 'zod';
import type { JsonObject } from '../../support/json.js';
import { ConfigError, type KeyPath } from '../config.js';
import { markSecrets, memberAt, redactVariableValues } from '../secrets.js';
import type { Source } from '../sources/source.js';

type SchemaIssue = z.core.$ZodIssue;

const EXPECTED: Record<string, string> = {
  string: 'text. Put it in quotes if it looks like a number or a flag',
  object: 'a mapping',
  record: 'a mapping',
  array: 'a list',
};

const STRAY_TEXT =
  'Holds text that is not a key with a value. Put a space after each colon, and quote a value that holds a comma.';

/**
 * Validates settings against a schema, and returns them with defaults applied and secrets marked. Throws a ConfigError
 * that lists every error with its location.
 */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  data: JsonObject,
  source: Source,
): z.output<Schema> {
  // Compiling a schema costs more than its few uses would save.
  const result = schema.safeParse(data, { error: rephrase, jitless: true });
  if (!result.success) {
    const mistakes = result.error.issues.flatMap((issue) => flatten(issue, []));
    throw new ConfigError([...new Set(mistakes.map(([path, message]) => describe(path, message, source)))]);
  }
  markSecrets(result.data, source.references);
  return result.data;
}

function describe(path: KeyPath, message: string, source: Source): string {
  const key = String(path.at(-1));
  // YAML reads `key:SECRET` in `{ key:SECRET }` as one key, and `RET` in `{ key: SEC,RET }` as another. Such a key may
  // be part of a secret, so the message does not quote it.
  const isBare = source.bareKeys.has(key) && memberAt(source.data, path) === null;
  if (isBare || /[:=]/.test(key)) return `${source.locate(path, path.slice(0, -1))}: ${STRAY_TEXT}`;
  const references = source.references.filter((reference) => isDeepStrictEqual(reference.path, path));
  return `${source.locate(path)}: ${redactVariableValues(message, references)}`;
}

function rephrase(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'invalid_key')
    return 'A name must begin with a letter, and hold only letters, digits, - and _.';
  if (issue.code === 'invalid_value') return `Must be one of: ${issue.values.map(String).join(', ')}.`;
  if (issue.code !== 'invalid_type') return undefined;
  if (issue.input === undefined) return 'Is required.';
  if (issue.input === null) return 'Has no value. Give it one, or remove the key.';
  return `Must be ${EXPECTED[issue.expected] ?? `a ${issue.expected}`}.`;
}

function flatten(issue: SchemaIssue, parent: KeyPath): [KeyPath, string][] {
  const path = [...parent, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    const messages = issue.message.split('\n');
    return issue.keys.map((key, index) => [[...path, key], messages[index]!]);
  }
  if (issue.code !== 'invalid_union') return [[path, issue.message]];
  // Of a union's alternatives, the user probably meant the one whose errors are about the contents of the value.
  const branches = issue.errors.map((issues) => issues.flatMap((inner) => flatten(inner, path)));
  return branches.find((branch) => branch.some(([at]) => at.length > path.length)) ?? branches[0] ?? [];
}
