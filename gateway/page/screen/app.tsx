import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { hasApiKey, ProblemError, GATEWAY_URL, setApiKey } from '../api/client.js';
import { needsApiKey, useLedger } from '../api/use-ledger.js';
import { mayWrite } from '../model/upstreams.js';
import { titleOfPage } from '../model/words.js';
import { ApiKeyPrompt } from './key-prompt.js';
import { Ledger } from './ledger.js';

/** The root component. It loads the ledger, and shows it, the sign-in form or a connection error. */
export function App(): VNode {
  const [session, setSession] = useState(0);
  const { form, listing, error } = useLedger(session);
  const title = form ? titleOfPage(form) : 'nmm-gateway';
  useEffect(() => {
    document.title = title;
  }, [title]);

  function changeKey(key: string): void {
    setApiKey(key);
    setSession(session + 1);
  }

  return (
    <>
      <header class="masthead">
        <h1>{title}</h1>
        {form && !mayWrite(form) && <span class="badge">Read only</span>}
        <nav aria-label="Gateway">
          <a href={`${GATEWAY_URL}docs/`}>API reference</a>
          {form && hasApiKey() && (
            <button class="link" onClick={() => changeKey('')}>
              Sign out
            </button>
          )}
        </nav>
      </header>
      <main>
        {needsApiKey(error) ? (
          <ApiKeyPrompt refusal={hasApiKey() ? error!.message : undefined} onKey={changeKey} />
        ) : (
          <>
            {error && (
              <p class="notice bad connection" role="alert">
                <strong>
                  {error instanceof ProblemError ? error.message : 'The connection to the gateway is lost.'}
                </strong>{' '}
                {listing && 'What you see may be out of date. '}The page keeps trying.
              </p>
            )}
            {form && listing ? (
              <Ledger form={form} listing={listing} isStale={error !== undefined} />
            ) : (
              !error && <p class="muted">Loading…</p>
            )}
          </>
        )}
      </main>
    </>
  );
}
