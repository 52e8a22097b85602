import type { RpcFault, RpcReply } from '../xmlrpc/values.js';
import type { Redact } from './secrets.js';

/**
 * An upstream's reply, with secrets redacted from its fault. A result is never altered, so any message that quotes a
 * result must be passed through `origin.redact`.
 */
export type Reply = RpcReply & {
  readonly origin: {
    /** The fault before redaction, for matching against fault rules. */
    fault: RpcFault | undefined;
    redact: Redact;
  };
};

/** Turns a decoded reply into a `Reply`: redacts its fault, and attaches `origin`. */
export function toReply(received: RpcReply, redact: Redact): Reply {
  const { fault } = received;
  const reply = fault ? { fault: redactFault(fault, redact) } : received;
  // The property is not enumerable, so that the unredacted fault never ends up in a copy or in JSON.
  return Object.defineProperty(reply, 'origin', { value: { fault, redact } }) as Reply;
}

/** Returns a copy of a fault with secrets redacted from its code and its text. */
export function redactFault({ code, string }: RpcFault, redact: Redact): RpcFault {
  return { code: typeof code === 'string' ? redact(code) : code, string: redact(string) };
}

/**
 * Redacts, in place, the faults in a `system.multicall` reply. They are items of its result, so `toReply` misses them.
 */
export function redactMulticall(reply: Reply): void {
  if (reply.fault || !Array.isArray(reply.value)) return;
  for (const entry of reply.value) {
    if (!(entry instanceof Map)) continue;
    for (const name of ['faultCode', 'faultString']) {
      const text = entry.get(name);
      if (typeof text === 'string') entry.set(name, reply.origin.redact(text));
    }
  }
}
