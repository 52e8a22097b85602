import { type FileStamps, stampOf } from './files.js';

const POLL_MS = 300;

/**
 * Calls back when the files differ from their stamps and have then held still for one poll. Polling works
 * on every file system and through swapped symlinks, and `fs.watch` on neither. Gives the function that stops it.
 */
export function watchFiles(currentStamps: () => FileStamps, onChange: () => void): () => void {
  let lastSeen: string | undefined;
  const timer = setInterval(() => {
    const stamps = currentStamps();
    const seen = [...stamps.keys()].map(stampOf).join();
    const isSettledChange = seen === lastSeen && seen !== [...stamps.values()].join();
    lastSeen = isSettledChange ? undefined : seen;
    if (isSettledChange) onChange();
  }, POLL_MS).unref();
  return () => clearInterval(timer);
}
