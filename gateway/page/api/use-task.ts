import { useRef, useState } from 'preact/hooks';

/** The state of an asynchronous action that a component starts, such as a request. */
export interface AsyncTask<Value> {
  value?: Value | undefined;
  error?: Error;
  isBusy?: boolean;
  /** Starts the action, unless it is still running. The last value stays until there is a new one. */
  run: (work: () => Promise<Value>) => void;
  reset: () => void;
}

/** Tracks an asynchronous action for a component: whether it is running, and its last value or error. */
export function useTask<Value>(): AsyncTask<Value> {
  const [state, setState] = useState<Omit<AsyncTask<Value>, 'run' | 'reset'>>({});
  // This is a ref, because state would be updated too late to ignore the second click of a double click.
  const isRunning = useRef(false);

  function run(work: () => Promise<Value>): void {
    if (isRunning.current) return;
    isRunning.current = true;
    setState(({ value }) => ({ value, isBusy: true }));
    work()
      .then((value) => setState({ value }))
      .catch((error: Error) => setState(({ value }) => ({ value, error })))
      .finally(() => {
        isRunning.current = false;
      });
  }
  return { ...state, run, reset: () => setState({}) };
}
