interface Abortable {
  abort(): void;
}

/**
 * Aborts an upstream's calls at shutdown. It tracks every connection and retry delay that a call can be waiting for,
 * including connections that a reload has replaced.
 */
export interface Shutdown {
  hasBegun(): boolean;
  /** Registers work that is to be aborted at shutdown, until it is passed to `forget`. */
  watch(work: Abortable): void;
  forget(work: Abortable): void;
  /** Waits for `ms`, or until shutdown begins. */
  sleep(ms: number): Promise<void>;
  /** Begins the shutdown, and aborts all registered work. */
  begin(): void;
}

/** Creates the tracker of work in progress that has to be aborted at shutdown. See `Shutdown`. */
export function createShutdown(): Shutdown {
  const watched = new Set<Abortable>();
  let hasBegun = false;
  return {
    hasBegun: () => hasBegun,
    watch(work) {
      watched.add(work);
    },
    forget(work) {
      watched.delete(work);
    },
    sleep: (ms) =>
      new Promise((resolve) => {
        const timer = setTimeout(abort, ms);
        const pause = { abort };
        watched.add(pause);
        function abort(): void {
          clearTimeout(timer);
          watched.delete(pause);
          resolve();
        }
      }),
    begin() {
      hasBegun = true;
      for (const work of watched) work.abort();
    },
  };
}
