import { type Problem, toProblem } from '../problems/problem.js';
import { isDeclined } from '../upstream/declined.js';
import type { CallOptions, Client } from '../upstream/client.js';
import { isMethodName, type RpcValue } from '../xmlrpc/values.js';
import type { Answer } from './answers.js';
import { parseSignatures, type Signature } from './signatures.js';

/** How system.multicall returns a success: in a one-item array, as is standard, or bare. */
export type MulticallStyle = 'wrapped' | 'unwrapped' | 'none';

/** Questions to a server about itself, one call each. A fault or a senseless reply is "no answer", not an error. */
export interface Introspection {
  listMethods(): Promise<string[] | undefined>;
  signaturesOf(method: string): Promise<Answer<Signature[]>>;
  helpOf(method: string): Promise<Answer<string>>;
  multicallStyle(): Promise<MulticallStyle>;
}

const MAX_METHODS = 5000;
const MAX_HELP_LENGTH = 10_000;
const SENSELESS = new Set(['unreadable-reply', 'reply-too-large', 'upstream-http-status']);
// Such as "signatures not supported", and "No help is available for this method."
const REFUSAL = /^[\w ]{0,30}not supported\.?$/i;
const NO_HELP = /^(?:undef|no (?:help|documentation|description)\b.{0,40})?$/i;

/** The server answered, but not with an XML-RPC reply that can be used. */
export function isSenseless({ code }: Problem): boolean {
  return SENSELESS.has(code);
}

export function createIntrospection(client: Client, options: CallOptions = {}): Introspection {
  /** Gives `null` for a fault, and `undefined` for a senseless reply. */
  async function ask(method: string, ...params: RpcValue[]): Promise<RpcValue | undefined> {
    try {
      const reply = await client.call({ method, params }, { ...options, isProbe: true });
      return reply.fault ? null : reply.value;
    } catch (error) {
      const problem = toProblem(error);
      if (isSenseless(problem) || (isDeclined(problem) && client.declines(method))) return undefined;
      throw error;
    }
  }

  return {
    listMethods: async () => parseMethodList(await ask('system.listMethods')),
    async signaturesOf(method) {
      const reply = await ask('system.methodSignature', method);
      return toAnswer(reply, parseSignatures(reply ?? null));
    },
    async helpOf(method) {
      const reply = await ask('system.methodHelp', method);
      const isHelp = typeof reply === 'string' && !NO_HELP.test(reply.trim());
      return toAnswer(reply, isHelp ? reply.slice(0, MAX_HELP_LENGTH) : '');
    },
    // A bare one-item array looks just like a wrapped item, so the style is learnt from a known result.
    async multicallStyle() {
      const listing = new Map<string, RpcValue>([
        ['methodName', 'system.listMethods'],
        ['params', []],
      ]);
      const reply = await ask('system.multicall', [listing]);
      const entry = Array.isArray(reply) && reply.length === 1 ? reply[0] : undefined;
      if (!Array.isArray(entry)) return 'none';
      if (typeof entry[0] === 'string') return 'unwrapped';
      return entry.length === 1 && Array.isArray(entry[0]) ? 'wrapped' : 'none';
    },
  };
}

export function parseMethodList(reply: RpcValue | undefined): string[] | undefined {
  if (!Array.isArray(reply)) return undefined;
  const names = reply.filter((name): name is string => typeof name === 'string' && isMethodName(name));
  return names.length > 0 ? [...new Set(names)].slice(0, MAX_METHODS).sort() : undefined;
}

/** Some servers list none of their system methods, and answer them all the same. */
export function mayAnswer(listed: string[], question: string): boolean {
  return listed.includes(question) || !listed.includes('system.listMethods');
}

function toAnswer<T extends { length: number }>(reply: RpcValue | undefined, value: T): Answer<T> {
  const at = performance.now();
  if (value.length > 0) return { value, kind: 'given', at };
  if (reply === undefined) return { value, kind: 'failed', at };
  return { value, kind: typeof reply === 'string' && REFUSAL.test(reply) ? 'refused' : 'blank', at };
}
