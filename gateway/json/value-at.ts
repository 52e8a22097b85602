import { type RpcValue, typeOf } from '../xmlrpc/values.js';

/** Returns the part of a value that an RFC 6901 JSON Pointer refers to, or undefined if there is none. */
export function valueAt(value: RpcValue, pointer: string): RpcValue | undefined {
  let found: RpcValue | undefined = value;
  for (const step of pointer.split('/').slice(1)) {
    if (found instanceof Map) found = found.get(step.replaceAll('~1', '/').replaceAll('~0', '~'));
    else found = Array.isArray(found) && /^(?:0|[1-9]\d*)$/.test(step) ? found[Number(step)] : undefined;
  }
  return found;
}

const MAX_LISTED_MEMBERS = 20;
/**
 * The longest text from a reply that a message quotes. A longer one is omitted and not truncated, because truncation
 * could split a secret before it is redacted.
 */
export const MAX_QUOTED_LENGTH = 60;

/**
 * Describes a value in which `pointer` refers to nothing, and what it has at the last step that does exist. The text
 * completes a sentence such as "The result is …".
 */
export function describeMissing(value: RpcValue, pointer: string): string {
  let reached = pointer;
  let found: RpcValue | undefined;
  while (found === undefined) {
    reached = reached.slice(0, reached.lastIndexOf('/'));
    found = valueAt(value, reached);
  }
  const missing = `of type ${typeOf(value)} with nothing at ${pointer}.`;
  const subject = reached ? `At ${reached} it` : 'It';
  if (Array.isArray(found)) return `${missing} ${subject} has a list of length ${found.length}.`;
  if (!(found instanceof Map))
    return reached ? `${missing} ${subject} is of type ${typeOf(found)}.` : missing;
  if (found.size === 0) return `${missing} ${subject} has no members.`;
  const names = [...found.keys()].filter(({ length }) => length <= MAX_QUOTED_LENGTH);
  const listed = names.slice(0, MAX_LISTED_MEMBERS).map((name) => JSON.stringify(name));
  if (listed.length < found.size) listed.push(`${found.size - listed.length} more`);
  return `${missing} ${subject} has the members ${listed.join(', ')}.`;
}
