/** Waits for the work, but no longer than `ms`, after which it gives `undefined` and the work goes on. */
export async function waitAtMost<T>(ms: number, work: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const timeUp = new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), ms)));
  try {
    return await Promise.race([work, timeUp]);
  } finally {
    clearTimeout(timer);
  }
}

/** Whole milliseconds, because Node keeps one timer list for each distinct duration. */
export function msUntil(deadline: number): number {
  return Math.ceil(deadline - performance.now());
}
