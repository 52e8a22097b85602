import type { RpcFault, RpcReply } from '../xmlrpc/values.js';
import type { Redact } from './secrets.js';

/** A reply whose fault holds no secret. A result is never changed: what quotes one passes `origin.redact`. */
export type Reply = RpcReply & {
  readonly origin: {
    /** As the server worded it, for rules to match. */
    fault: RpcFault | undefined;
    redact: Redact;
  };
};

export function toReply(received: RpcReply, redact: Redact): Reply {
  const { fault } = received;
  const reply = fault ? { fault: redactFault(fault, redact) } : received;
  // Not enumerable, so that no copy and no JSON of a reply takes it along.
  return Object.defineProperty(reply, 'origin', { value: { fault, redact } }) as Reply;
}

export function redactFault({ code, string }: RpcFault, redact: Redact): RpcFault {
  return { code: typeof code === 'string' ? redact(code) : code, string: redact(string) };
}

/** The faults of a multicall are items of its result. */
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
