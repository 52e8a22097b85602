import type { Emit } from '../telemetry/events.js';
import type { RpcReply } from '../xmlrpc/values.js';
import { createLink } from './wire/link.js';
import { createRefusals, type Refusals } from './login/refusals.js';
import { createSessions, type SessionCall } from './login/sessions.js';
import type { ConnectionSettings } from './settings.js';
import type { Shutdown } from './shutdown.js';

/** All that starts afresh with new connection settings: the connections, the login, and its refusals. */
export interface Channel {
  send(call: SessionCall): Promise<RpcReply>;
  refusals: Refusals;
  close(): void;
}

export function openChannel(settings: ConnectionSettings, emit: Emit, shutdown: Shutdown): Channel {
  const link = createLink(settings, emit, shutdown);
  return {
    send: settings.login ? createSessions(link) : link.send,
    refusals: createRefusals(),
    close: link.close,
  };
}
