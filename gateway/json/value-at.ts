import type { RpcValue } from '../xmlrpc/values.js';

/** What an RFC 6901 JSON Pointer leads to in a value, if anything. */
export function valueAt(value: RpcValue, pointer: string): RpcValue | undefined {
  let found: RpcValue | undefined = value;
  for (const step of pointer.split('/').slice(1)) {
    if (found instanceof Map) found = found.get(step.replaceAll('~1', '/').replaceAll('~0', '~'));
    else found = Array.isArray(found) && /^(?:0|[1-9]\d*)$/.test(step) ? found[Number(step)] : undefined;
  }
  return found;
}
