/** A progress bar on standard error. */
export interface Progress {
  show(done: number, total: number): void;
  /** Erases the bar, so that other text can be printed. */
  clear(): void;
}

const BAR_WIDTH = 30;
const REDRAW_MS = 50;

/** Creates a progress bar, which prints nothing unless standard error is a terminal. */
export function createProgress(): Progress {
  const { stderr } = process;
  let drawnAt = -Infinity;

  function clear(): void {
    if (!stderr.isTTY) return;
    stderr.cursorTo(0);
    stderr.clearLine(0);
    drawnAt = -Infinity;
  }

  return {
    clear,
    show(done, total) {
      if (!stderr.isTTY || performance.now() - drawnAt < REDRAW_MS) return;
      clear();
      drawnAt = performance.now();
      stderr.write(
        `[${'#'.repeat(Math.round((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH)}] ${done} of ${total}`,
      );
    },
  };
}
