import { useRef, useState } from 'preact/hooks';

export interface Task<Value> {
  value?: Value | undefined;
  error?: Error;
  isBusy?: boolean;
  /** Does nothing while an earlier run is under way. The last value stays until there is a new one. */
  run: (work: () => Promise<Value>) => void;
  reset: () => void;
}

export function useTask<Value>(): Task<Value> {
  const [state, setState] = useState<Omit<Task<Value>, 'run' | 'reset'>>({});
  // State would be set too late for the second click of two.
  const isRunning = useRef(false);

  function run(work: () => Promise<Value>): void {
    if (isRunning.current) return;
    isRunning.current = true;
    setState(({ value }) => ({ value, isBusy: true }));
    work()
      .then((value) => setState({ value }))
      .catch((error: Error) => setState(({ value }) => ({ value, error })))
      .finally(() => (isRunning.current = false));
  }
  return { ...state, run, reset: () => setState({}) };
}
