import { type FileStamps, stampOf } from './files.js';

const POLL_MS = 300;

/**
 * Calls `onChange` when the files differ from their stamps and have then been stable for one polling interval. Returns
 * a function that stops watching. It polls because, unlike `fs.watch`, that works on every file system and through
 * swapped symlinks.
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
