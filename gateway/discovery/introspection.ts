import { Problem } from '../problems/problem.js';
import type { CallOptions, Upstream } from '../upstream/upstream.js';
import { isMethodName, type RpcValue } from '../xmlrpc/values.js';
import { type MethodInfo, parseSignatures, type Signature } from './signatures.js';

/** How system.multicall returns a success: in a one-item array, as is standard, or bare. */
export type MulticallStyle = 'wrapped' | 'unwrapped' | 'none';

/** Questions to a server about itself. A fault or a senseless reply is "no answer", not an error. */
export interface Introspection {
  listMethods(): Promise<string[] | undefined>;
  signaturesOf(method: string): Promise<Signature[]>;
  /** `listed` is the server's whole list, which spares it the questions that it cannot answer. */
  describe(method: string, listed: string[]): Promise<MethodInfo>;
  multicallStyle(listed: string[]): Promise<MulticallStyle>;
}

const MAX_METHODS = 5000;
const MAX_HELP_LENGTH = 10_000;
const SENSELESS = new Set(['unreadable-reply', 'reply-too-large', 'upstream-http-status']);

export function createIntrospection(upstream: Upstream, options: CallOptions = {}): Introspection {
  async function ask(method: string, ...params: RpcValue[]): Promise<RpcValue> {
    try {
      const reply = await upstream.call({ method, params }, { isProbe: true, ...options });
      return reply.fault ? null : reply.value;
    } catch (error) {
      if (error instanceof Problem && SENSELESS.has(error.code)) return null;
      throw error;
    }
  }

  async function signaturesOf(method: string): Promise<Signature[]> {
    return parseSignatures(await ask('system.methodSignature', method));
  }

  return {
    signaturesOf,
    async listMethods() {
      const reply = await ask('system.listMethods');
      if (!Array.isArray(reply)) return undefined;
      const names = reply.filter((name): name is string => typeof name === 'string' && isMethodName(name));
      return names.length > 0 ? [...new Set(names)].slice(0, MAX_METHODS).sort() : undefined;
    },
    async describe(name, listed) {
      // Some servers list none of their system methods, and answer them all the same.
      const has = (method: string): boolean =>
        listed.includes(method) || !listed.includes('system.listMethods');
      const signatures = has('system.methodSignature') ? await signaturesOf(name) : [];
      const help = has('system.methodHelp') ? await ask('system.methodHelp', name) : '';
      return { name, signatures, help: typeof help === 'string' ? help.slice(0, MAX_HELP_LENGTH) : '' };
    },
    // A bare one-item array looks just like a wrapped item, so the style is learnt from a known result.
    async multicallStyle(listed) {
      if (!listed.includes('system.multicall')) return 'none';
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
