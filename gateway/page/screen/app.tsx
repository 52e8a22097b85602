import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { hasKey, Refusal, ROOT, setKey } from '../api/client.js';
import { needsKey, useLedger } from '../api/use-ledger.js';
import { mayWrite } from '../model/upstreams.js';
import { titleOfPage } from '../model/words.js';
import { KeyPrompt } from './key-prompt.js';
import { Ledger } from './ledger.js';

export function App(): VNode {
  const [session, setSession] = useState(0);
  const { form, listing, error } = useLedger(session);
  const title = form ? titleOfPage(form) : 'nmm-gateway';
  useEffect(() => void (document.title = title), [title]);

  function changeKey(key: string): void {
    setKey(key);
    setSession(session + 1);
  }

  return (
    <>
      <header class="masthead">
        <h1>{title}</h1>
        {form && !mayWrite(form) && <span class="badge">Read only</span>}
        <nav aria-label="Gateway">
          <a href={`${ROOT}docs/`}>API reference</a>
          {form && hasKey() && (
            <button class="link" onClick={() => changeKey('')}>
              Sign out
            </button>
          )}
        </nav>
      </header>
      <main>
        {needsKey(error) ? (
          <KeyPrompt refusal={hasKey() ? error!.message : undefined} onKey={changeKey} />
        ) : (
          <>
            {error && (
              <p class="notice bad connection" role="alert">
                <strong>
                  {error instanceof Refusal ? error.message : 'The connection to the gateway is lost.'}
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
