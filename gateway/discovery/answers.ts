/** What a server said to one question about one method. */
export interface Answer<T> {
  value: T;
  /** `blank` is about this method alone, `refused` about all, and `failed` was no XML-RPC reply. */
  kind: 'given' | 'blank' | 'refused' | 'failed';
  /** By `performance.now()`. */
  at: number;
}

/** The answers to one question, by method. */
export type Answers<T> = Map<string, Answer<T>>;

const MAX_BLANKS = 12;
const MAX_REFUSALS = 3;

/** The XML-RPC library describes these itself, so they say nothing of how the application treats its own. */
export function isSystemMethod(name: string): boolean {
  return name.startsWith('system.');
}

function hasGivenAny(answers: Answers<unknown>): boolean {
  for (const [name, { kind }] of answers) if (kind === 'given' && !isSystemMethod(name)) return true;
  return false;
}

/** False once the server has had its chances, and has not answered for a single method. */
export function isWorthAsking(answers: Answers<unknown>): boolean {
  if (hasGivenAny(answers)) return true;
  const count = (...kinds: string[]): number =>
    [...answers.values()].filter(({ kind }) => kinds.includes(kind)).length;
  return count('blank') < MAX_BLANKS && count('refused', 'failed') < MAX_REFUSALS;
}

export function isRefused(answers: Answers<unknown>): boolean {
  return !hasGivenAny(answers) && [...answers.values()].some(({ kind }) => kind === 'refused');
}

/** Neighbours in a sorted list are alike, so the first questions go to methods from all over it. */
export function inAskingOrder(names: string[]): string[] {
  const own = names.filter((name) => !isSystemMethod(name));
  const stride = Math.ceil(own.length / MAX_BLANKS);
  const passes = Array.from({ length: stride }, (_, pass) => own.filter((_name, at) => at % stride === pass));
  return [...passes.flat(), ...names.filter(isSystemMethod)];
}
