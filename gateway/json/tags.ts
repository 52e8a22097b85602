import { didYouMean } from '../support/suggest.js';
import { isNested, type RpcType, type RpcValue } from '../xmlrpc/values.js';

/**
 * The type tags, with the XML-RPC type that each forces. A caller writes one as an object, such as `{"$double": 2}`.
 */
export const TAGS = new Map<string, RpcType>([
  ['$int', 'int'],
  ['$i8', 'i8'],
  ['$double', 'double'],
  ['$dateTime', 'dateTime'],
  ['$base64', 'base64'],
  ['$struct', 'struct'],
]);

// The names that other formats and languages use for these types, each with the tag to suggest.
const OTHER_WORDS: [RegExp, string][] = [
  [/date|time|^\$iso/i, '$dateTime'],
  [/^\$(?:bin|binary|bytes|blob|buffer|b64)$/i, '$base64'],
  [/^\$(?:long|numberLong|bigint|int64|i64)$/i, '$i8'],
  [/^\$(?:integer|numberInt|int32|i32|i4)$/i, '$int'],
  [/^\$(?:float|number|numberDouble|decimal|real)$/i, '$double'],
  [/^\$(?:object|dict|map)$/i, '$struct'],
];
const NEEDS_NO_TAG = /^\$(?:str|string|bool|boolean|nil|null|array|list)$/i;

/**
 * Returns the tag that one of an object's member names matches, ignoring case. It detects a tag that has the wrong case
 * or has other members beside it, which would otherwise be sent silently as a struct.
 */
export function findNearTag(memberNames: string[]): string | undefined {
  const names = memberNames.filter((name) => name.startsWith('$'));
  if (names.length === 0) return undefined;
  return [...TAGS.keys()].find((tag) => names.some((name) => name.toLowerCase() === tag.toLowerCase()));
}

/**
 * Returns advice to append to an error message if a struct with these members looks like a misspelt tag, or else "".
 */
export function adviseOnTag(memberNames: string[]): string {
  const [name = ''] = memberNames;
  if (memberNames.length !== 1 || !/^\$[\w.]{1,30}$/.test(name) || findNearTag(memberNames)) return '';
  const [, tag] = OTHER_WORDS.find(([pattern]) => pattern.test(name)) ?? [];
  const guess = tag ? ` Did you mean "${tag}"?` : didYouMean(name, TAGS.keys());
  const fix = NEEDS_NO_TAG.test(name) ? ' Write the value without it.' : guess;
  return fix && ` "${name}" is not a tag, so its object counts as a struct.${fix}`;
}

/** Returns the advice of `adviseOnTag` for the first struct in a value that looks like a misspelt tag, or else "". */
export function adviseOnTagsIn(value: RpcValue): string {
  if (!isNested(value)) return '';
  let advice = value instanceof Map ? adviseOnTag([...value.keys()]) : '';
  for (const inner of value.values()) advice ||= adviseOnTagsIn(inner);
  return advice;
}
