import type { Controls, Rejection } from './api/endpoint.js';
import { type Config, ConfigError } from './config/config.js';
import type { FileStamps } from './config/sources/files.js';
import { watchFiles } from './config/sources/watch.js';
import type { Emit } from './telemetry/events.js';

export interface Reloader extends Controls {
  /** Resolves when a reload that is under way has ended. */
  stop(): Promise<unknown>;
}

/** Reloads on demand and when a file changes, one at a time. `apply` must change nothing if it throws. */
export function startReloader(
  load: (stamps: FileStamps) => Config,
  firstStamps: FileStamps,
  apply: (config: Config) => Promise<void>,
  emit: Emit,
): Reloader {
  let stamps = firstStamps;
  let loadedAt = new Date().toISOString();
  let lastRejected: Rejection | null = null;
  let latest: Promise<Rejection | undefined> = Promise.resolve(undefined);
  let isStopped = false;

  async function attempt(): Promise<Rejection | undefined> {
    const at = new Date().toISOString();
    try {
      if (isStopped) throw new Error('The gateway is shutting down.');
      // A rejected config's files are watched too: the cure may be a secret file that is still to come.
      stamps = Object.assign(new Map<string, string>(), { isReload: true });
      await apply(load(stamps));
      loadedAt = at;
      emit({ kind: 'reload', rejection: undefined });
      return undefined;
    } catch (error) {
      const { message } = error as Error;
      emit({ kind: 'reload', rejection: message });
      return (lastRejected = { at, mistakes: error instanceof ConfigError ? error.mistakes : [message] });
    }
  }

  if (stamps.size > 0)
    emit({ kind: 'notice', level: 'info', message: `settings read from ${[...stamps.keys()].join(', ')}` });
  const reload = (): Promise<Rejection | undefined> => (latest = latest.then(attempt));
  const stopWatching = watchFiles(
    () => stamps,
    () => void reload(),
  );
  return {
    reload,
    status: () => ({ loadedAt, lastRejected }),
    stop() {
      isStopped = true;
      stopWatching();
      return latest;
    },
  };
}
