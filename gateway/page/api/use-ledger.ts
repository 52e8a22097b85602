import { useEffect, useState } from 'preact/hooks';
import { BASE, hasCode, requestJson } from './client.js';
import type { Form, Listing } from './types.js';
import { watch } from './watch.js';

const RECONNECT_MS = 2000;
const FORM_MS = 10_000;

export interface LiveLedger {
  form?: Form;
  listing?: Listing;
  /** Why the page is not up to date. */
  error?: Error | undefined;
}

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

export const needsKey = (error: Error | undefined): boolean =>
  hasCode(error, 'unauthenticated', 'insufficient-scope');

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
 * The ledger as it is now. It reconnects by itself, and starts afresh whenever `session` changes.
 * A hidden tab closes its stream, because a browser shares six connections to a host among all its tabs.
 */
export function useLedger(session: number): LiveLedger {
  const [ledger, setLedger] = useState<LiveLedger>({});
  const isVisible = useIsVisible();

  async function loadForm(signal: AbortSignal): Promise<void> {
    const loading = createChildController(signal);
    const timeout = setTimeout(() => loading.abort(), FORM_MS);
    try {
      const form = await requestJson<Form>(`${BASE}-form`, { signal: loading.signal });
      // An unchanged form keeps its object, or every row would be drawn again.
      setLedger((old) => (JSON.stringify(old.form) === JSON.stringify(form) ? old : { ...old, form }));
    } finally {
      clearTimeout(timeout);
      loading.abort();
    }
  }

  /** Polling also detects a connection that died silently, which the stream cannot. */
  async function keepFormFresh(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      await sleep(FORM_MS);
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
        await Promise.race([watch(BASE, signal, onListing), keepFormFresh(signal)]);
      } catch (thrown) {
        const error = thrown as Error;
        if (ended.aborted) return;
        if (needsKey(error)) return setLedger({ error });
        setLedger((old) => ({ ...old, error }));
      } finally {
        attempt.abort();
      }
      await sleep(RECONNECT_MS);
    }
  }

  useEffect(() => setLedger({}), [session]);
  useEffect(() => {
    const ending = new AbortController();
    if (isVisible) void follow(ending.signal);
    return () => ending.abort();
  }, [session, isVisible]);
  return ledger;
}
