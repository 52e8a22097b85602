export interface Progress {
  show(done: number, total: number): void;
  /** Takes the bar off the line, so that other text can be printed. */
  clear(): void;
}

const BAR_WIDTH = 30;
const REDRAW_MS = 50;

/** A bar on a terminal, and nothing in a pipe or a log. */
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
