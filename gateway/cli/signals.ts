/** Calls `close` on the first SIGTERM or SIGINT, and exits with status 0 when it has finished. */
export function closeOnSignal(close: () => Promise<void>): void {
  let isClosing = false;
  function stop(): void {
    // Under npm, Ctrl-C reaches the process twice, so a second signal must not interrupt the graceful shutdown.
    if (isClosing) return;
    isClosing = true;
    void close().then(() => setImmediate(() => process.exit(0)));
  }
  process.on('SIGTERM', stop).on('SIGINT', stop);
}
