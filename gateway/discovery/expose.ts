import { isMethodName, type RpcCall, type RpcValue } from '../xmlrpc/values.js';

/** Glob patterns for the methods that `/rpc` and `/batch` may call. `deny` takes precedence over `allow`. */
export interface ExposeSettings {
  allow: string[];
  deny: string[];
}

/** A predicate that says whether callers may call a method directly. */
export type Exposure = (method: string) => boolean;

// These are hidden unless an `allow` pattern begins with the prefix. `system.multicall` can call any other method, and
// the `ulxmlrpcpp.` methods change the server's output for every client.
const HIDDEN_PREFIXES = ['system.multicall', 'ulxmlrpcpp.'];

/** Creates the predicate that says whether the `expose` settings allow a method. */
export function createExposure({ allow, deny }: ExposeSettings): Exposure {
  return (method) => {
    // Some servers ignore the case of method names, so the patterns that hide a method must ignore it too.
    const folded = method.toLowerCase();
    if (!isMethodName(method) || deny.some((glob) => matchesGlob(folded, glob.toLowerCase()))) return false;
    const prefix = HIDDEN_PREFIXES.find((hidden) => folded.startsWith(hidden)) ?? '';
    return allow.some((glob) => glob.startsWith(prefix) && matchesGlob(method, glob));
  };
}

function matchesGlob(name: string, glob: string): boolean {
  const [first = '', ...middle] = glob.split('*');
  const last = middle.pop();
  if (last === undefined) return name === glob;
  let at = first.length;
  for (const part of middle) {
    const found = name.indexOf(part, at);
    if (found === -1) return false;
    at = found + part.length;
  }
  return name.startsWith(first) && name.endsWith(last) && at <= name.length - last.length;
}

/** Whether a call would run or describe a hidden method, by itself or through calls nested in it. */
export function reachesHidden({ method, params }: RpcCall, isExposed: Exposure): boolean {
  if (!isExposed(method)) return true;
  const [first] = params;
  if (/^system\.method(?:Help|Signature)$/i.test(method)) {
    return first !== undefined && (typeof first !== 'string' || !isExposed(first));
  }
  if (!/^system\.multicall$/i.test(method)) return false;
  // Servers accept various other forms as a list of calls, which cannot all be checked, so only the standard one
  // passes.
  return (
    params.length !== 1 || !Array.isArray(first) || first.some((entry) => isHiddenEntry(entry, isExposed))
  );
}

function isHiddenEntry(entry: RpcValue, isExposed: Exposure): boolean {
  if (
    !(entry instanceof Map) ||
    [...entry.keys()].some((name) => name !== 'methodName' && name !== 'params')
  ) {
    return true;
  }
  const method = entry.get('methodName');
  const params = entry.get('params') ?? [];
  if (typeof method !== 'string' || !Array.isArray(params)) return true;
  // A nested listing would come back unfiltered.
  return isListing(method) || reachesHidden({ method, params }, isExposed);
}

function isListing(method: string): boolean {
  return method.toLowerCase() === 'system.listmethods';
}

/** Removes hidden methods from the result of `system.listMethods`. The result of any other method is unchanged. */
export function withoutHiddenNames(method: string, result: RpcValue, isExposed: Exposure): RpcValue {
  if (!isListing(method) || !Array.isArray(result)) return result;
  return result.filter((name) => typeof name === 'string' && isExposed(name));
}
