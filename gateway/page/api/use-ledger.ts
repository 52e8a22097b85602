import { useEffect, useState } from 'preact/hooks';
import { BASE, Refusal, requestJson } from './client.js';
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
  error instanceof Refusal && ['unauthenticated', 'insufficient-scope'].includes(error.problem.code);

/** The ledger as it is now. It connects again by itself, and anew whenever `session` changes. */
export function useLedger(session: number): LiveLedger {
  const [ledger, setLedger] = useState<LiveLedger>({});

  async function loadForm(signal: AbortSignal): Promise<void> {
    const form = await requestJson<Form>(`${BASE}-form`, {
      signal: AbortSignal.any([signal, AbortSignal.timeout(FORM_MS)]),
    });
    // The same object for the same form, or every row would be drawn again.
    setLedger((old) => (JSON.stringify(old.form) === JSON.stringify(form) ? old : { ...old, form }));
  }

  /** This also notices a connection that died without a word, which the stream cannot. */
  async function keepFormFresh(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      await sleep(FORM_MS);
      if (!document.hidden) await loadForm(signal);
    }
  }

  async function follow(ended: AbortSignal): Promise<void> {
    while (!ended.aborted) {
      const attempt = new AbortController();
      const signal = AbortSignal.any([ended, attempt.signal]);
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

  useEffect(() => {
    const ending = new AbortController();
    setLedger({});
    void follow(ending.signal);
    return () => ending.abort();
  }, [session]);
  return ledger;
}
