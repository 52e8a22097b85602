/**
 * The cached result of one introspection call, such as `system.methodHelp`, about one method. It has a `value` even if
 * the call produced nothing, so `kind` says whether the server supplied the information, and if not, why.
 */
export interface IntrospectionResult<T> {
  value: T;
  /**
   * `given`: the server returned information. `blank`: it has none for this method. `refused`: it said that it does not
   * support the call for any method. `failed`: there was no usable XML-RPC reply.
   */
  kind: 'given' | 'blank' | 'refused' | 'failed';
  /** When the result arrived, by `performance.now()`. */
  at: number;
}

/** The results of one kind of introspection call, by the name of the method that was asked about. */
export type IntrospectionResults<T> = Map<string, IntrospectionResult<T>>;

const MAX_BLANKS = 12;
const MAX_REFUSALS = 3;

/**
 * Whether a method is one of `system.*`. A server's XML-RPC library describes those itself, so they do not show whether
 * the application's own methods are described.
 */
export function isSystemMethod(name: string): boolean {
  return name.startsWith('system.');
}

function hasDescribedAny(results: IntrospectionResults<unknown>): boolean {
  for (const [name, { kind }] of results) if (kind === 'given' && !isSystemMethod(name)) return true;
  return false;
}

/**
 * Whether to go on making this introspection call. It is false after repeated attempts, if the server has not described
 * a single method of its own.
 */
export function isWorthAsking(results: IntrospectionResults<unknown>): boolean {
  if (hasDescribedAny(results)) return true;
  const count = (...kinds: string[]): number =>
    [...results.values()].filter(({ kind }) => kinds.includes(kind)).length;
  return count('blank') < MAX_BLANKS && count('refused', 'failed') < MAX_REFUSALS;
}

/**
 * Whether the server has said that it does not support this introspection call, and has described no method of its own.
 */
export function isRefused(results: IntrospectionResults<unknown>): boolean {
  return !hasDescribedAny(results) && [...results.values()].some(({ kind }) => kind === 'refused');
}

/**
 * Orders methods for introspection so that the first calls sample the whole list, and `system.*` comes last. Neighbours
 * in a sorted list tend to be alike, so a run of undescribed ones could otherwise end the attempts early.
 */
export function inAskingOrder(names: string[]): string[] {
  const own = names.filter((name) => !isSystemMethod(name));
  const stride = Math.ceil(own.length / MAX_BLANKS);
  const passes = Array.from({ length: stride }, (_, pass) => own.filter((_name, at) => at % stride === pass));
  return [...passes.flat(), ...names.filter(isSystemMethod)];
}
