import type { Emit } from '../telemetry/events.js';
import { createDeclinedQuestions, type DeclinedQuestions } from './declined.js';
import { withLowering } from './lower.js';
import { createLink } from './wire/link.js';
import { createRefusals, type Refusals } from './login/refusals.js';
import { createSessions, type SendInSession } from './login/sessions.js';
import type { ConnectionSettings } from './settings.js';
import type { Shutdown } from './shutdown.js';

/** All that starts afresh with new connection settings: the connections, the login, and its refusals. */
export interface Channel {
  send: SendInSession;
  refusals: Refusals;
  declined: DeclinedQuestions;
  close(): void;
}

export function openChannel(settings: ConnectionSettings, emit: Emit, shutdown: Shutdown): Channel {
  const link = createLink(settings, emit, shutdown);
  return {
    send: withLowering(settings.login ? createSessions(link) : link.send),
    refusals: createRefusals(),
    declined: createDeclinedQuestions(),
    close: link.close,
  };
}
