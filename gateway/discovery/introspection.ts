import { type Problem, toProblem } from '../problems/problem.js';
import { isDeclined } from '../upstream/declined.js';
import type { CallOptions, Client } from '../upstream/client.js';
import { isMethodName, type RpcValue } from '../xmlrpc/values.js';
import type { IntrospectionResult } from './introspection-results.js';
import { parseSignatures, type Signature } from './signatures.js';

/** How `system.multicall` returns a success: in a one-item array, as is standard, or bare. `none` means unsupported. */
export type MulticallStyle = 'wrapped' | 'unwrapped' | 'none';

/**
 * The `system.*` calls with which a server describes itself. Each function makes one call. A fault or an unusable reply
 * gives an empty result, and not an error.
 */
export interface Introspection {
  listMethods(): Promise<string[] | undefined>;
  signaturesOf(method: string): Promise<IntrospectionResult<Signature[]>>;
  helpOf(method: string): Promise<IntrospectionResult<string>>;
  multicallStyle(): Promise<MulticallStyle>;
}

const MAX_METHODS = 5000;
const MAX_HELP_LENGTH = 10_000;
const UNUSABLE_REPLY_CODES = new Set(['unreadable-reply', 'reply-too-large', 'upstream-http-status']);
// These match texts such as "signatures not supported" and "No help is available for this method."
const REFUSAL = /^[\w ]{0,30}not supported\.?$/i;
const NO_HELP = /^(?:undef|no (?:help|documentation|description)\b.{0,40})?$/i;

/** Whether the server responded, but not with a usable XML-RPC reply: it was unreadable, too large or an HTTP error. */
export function isUnusableReply({ code }: Problem): boolean {
  return UNUSABLE_REPLY_CODES.has(code);
}

/** Creates the introspection calls for a client. `options` apply to each call. */
export function createIntrospection(client: Client, options: CallOptions = {}): Introspection {
  /** Returns the call's result, `null` for a fault, or `undefined` for an unusable reply. */
  async function ask(method: string, ...params: RpcValue[]): Promise<RpcValue | undefined> {
    try {
      const reply = await client.call({ method, params }, { ...options, isProbe: true });
      return reply.fault ? null : reply.value;
    } catch (error) {
      const problem = toProblem(error);
      if (isUnusableReply(problem) || (isDeclined(problem) && client.declines(method))) return undefined;
      throw error;
    }
  }

  return {
    listMethods: async () => parseMethodList(await ask('system.listMethods')),
    async signaturesOf(method) {
      const reply = await ask('system.methodSignature', method);
      return toResult(reply, parseSignatures(reply ?? null));
    },
    async helpOf(method) {
      const reply = await ask('system.methodHelp', method);
      const isHelp = typeof reply === 'string' && !NO_HELP.test(reply.trim());
      return toResult(reply, isHelp ? reply.slice(0, MAX_HELP_LENGTH) : '');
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

/**
 * Returns the valid method names in a reply to `system.listMethods`, sorted and unique, or undefined if there are none.
 */
export function parseMethodList(reply: RpcValue | undefined): string[] | undefined {
  if (!Array.isArray(reply)) return undefined;
  const names = reply.filter((name): name is string => typeof name === 'string' && isMethodName(name));
  return names.length > 0 ? [...new Set(names)].slice(0, MAX_METHODS).sort() : undefined;
}

/**
 * Whether a server with this method list may support an introspection method. Some servers list none of their system
 * methods and support them anyway, so absence counts only if `system.listMethods` itself is listed.
 */
export function maySupport(listed: string[], introspectionMethod: string): boolean {
  return listed.includes(introspectionMethod) || !listed.includes('system.listMethods');
}

function toResult<T extends { length: number }>(
  reply: RpcValue | undefined,
  value: T,
): IntrospectionResult<T> {
  const at = performance.now();
  if (value.length > 0) return { value, kind: 'given', at };
  if (reply === undefined) return { value, kind: 'failed', at };
  return { value, kind: typeof reply === 'string' && REFUSAL.test(reply) ? 'refused' : 'blank', at };
}
