/** Waits for `work` for at most `ms`. After that it returns undefined, and the work continues. */
export async function waitAtMost<T>(ms: number, work: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const timeUp = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), ms);
  });
  try {
    return await Promise.race([work, timeUp]);
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Returns the time left until a `performance.now()` deadline, which is negative once it has passed. It is rounded up to
 * whole milliseconds, because Node keeps a timer list for each distinct duration.
 */
export function msUntil(deadline: number): number {
  return Math.ceil(deadline - performance.now());
}
