interface Work {
  cutOff(): void;
}

/** Knows everything that a call can be waiting for, also on connections that a reload has replaced. */
export interface Shutdown {
  hasBegun(): boolean;
  watch(work: Work): void;
  forget(work: Work): void;
  /** Ends early at shutdown. */
  sleep(ms: number): Promise<void>;
  begin(): void;
}

export function createShutdown(): Shutdown {
  const watched = new Set<Work>();
  let hasBegun = false;
  return {
    hasBegun: () => hasBegun,
    watch: (work) => void watched.add(work),
    forget: (work) => void watched.delete(work),
    sleep: (ms) =>
      new Promise((resolve) => {
        const timer = setTimeout(cutOff, ms);
        const pause = { cutOff };
        watched.add(pause);
        function cutOff(): void {
          clearTimeout(timer);
          watched.delete(pause);
          resolve();
        }
      }),
    begin() {
      hasBegun = true;
      for (const work of watched) work.cutOff();
    },
  };
}
