import { useEffect, useState } from 'preact/hooks';
import { LEDGER_URL, hasProblemCode, requestJson } from './client.js';
import type { LedgerForm, Listing } from './types.js';
import { watch } from './watch.js';

const RECONNECT_MS = 2000;
const FORM_POLL_MS = 10_000;

/** The latest that the page has received about its ledger. Each member is absent until it has loaded. */
export interface LiveLedger {
  form?: LedgerForm;
  listing?: Listing;
  /** Why the page is not up to date. */
  error?: Error | undefined;
}

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Whether an error means that the user has to sign in, or needs an API key with other scopes. */
export const needsApiKey = (error: Error | undefined): boolean =>
  hasProblemCode(error, 'unauthenticated', 'insufficient-scope');

/** Stands in for `AbortSignal.any`, which Safari lacks before 17.4. Abort the child to detach it from its parent. */
function createChildController(parent: AbortSignal): AbortController {
  const child = new AbortController();
  if (parent.aborted) child.abort();
  else parent.addEventListener('abort', () => child.abort(), { signal: child.signal });
  return child;
}

function useIsVisible(): boolean {
  const [isVisible, setIsVisible] = useState(!document.hidden);
  useEffect(() => {
    const update = (): void => setIsVisible(!document.hidden);
    update();
    document.addEventListener('visibilitychange', update);
    return () => document.removeEventListener('visibilitychange', update);
  }, []);
  return isVisible;
}

/**
 * Subscribes to the ledger, and returns its current state. It reconnects by itself, and starts afresh whenever
 * `session` changes. A hidden tab closes its stream, because a browser shares six connections to a host among all its
 * tabs.
 */
export function useLedger(session: number): LiveLedger {
  const [ledger, setLedger] = useState<LiveLedger>({});
  const isVisible = useIsVisible();

  async function loadForm(signal: AbortSignal): Promise<void> {
    const loading = createChildController(signal);
    const timeout = setTimeout(() => loading.abort(), FORM_POLL_MS);
    try {
      const form = await requestJson<LedgerForm>(`${LEDGER_URL}-form`, { signal: loading.signal });
      // An unchanged form keeps its object identity, because a new object would make every row render again.
      setLedger((old) => (JSON.stringify(old.form) === JSON.stringify(form) ? old : { ...old, form }));
    } finally {
      clearTimeout(timeout);
      loading.abort();
    }
  }

  /** Polls the form. That also detects a connection that died silently, which the event stream cannot. */
  async function keepFormFresh(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      await sleep(FORM_POLL_MS);
      await loadForm(signal);
    }
  }

  async function follow(ended: AbortSignal): Promise<void> {
    while (!ended.aborted) {
      const attempt = createChildController(ended);
      const { signal } = attempt;
      try {
        await loadForm(signal);
        const onListing = (listing: Listing): void =>
          setLedger((old) => ({ ...old, listing, error: undefined }));
        await Promise.race([watch(LEDGER_URL, signal, onListing), keepFormFresh(signal)]);
      } catch (thrown) {
        const error = thrown as Error;
        if (ended.aborted) return;
        if (needsApiKey(error)) return setLedger({ error });
        setLedger((old) => ({ ...old, error }));
      } finally {
        attempt.abort();
      }
      await sleep(RECONNECT_MS);
    }
  }

  useEffect(() => setLedger({}), [session]);
  useEffect(() => {
    const controller = new AbortController();
    if (isVisible) void follow(controller.signal);
    return () => controller.abort();
  }, [session, isVisible]);
  return ledger;
}
