/** Closes down on SIGTERM or SIGINT, and exits 0. */
export function closeOnSignal(close: () => Promise<void>): void {
  let closing: Promise<void> | undefined;
  // Ctrl-C reaches the process twice under npm, so a second signal must not cut the drain short.
  const stop = (): void => void (closing ??= close().then(() => void setImmediate(() => process.exit(0))));
  process.on('SIGTERM', stop).on('SIGINT', stop);
}
