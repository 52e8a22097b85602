import type { Controls, Rejection } from './api/endpoint.js';
import { type Config, ConfigError } from './config/config.js';
import type { FileStamps } from './config/sources/files.js';
import { watchFiles } from './config/sources/watch.js';
import type { Emit } from './telemetry/events.js';

/** Reloads the configuration, and reports how the last reloads went. */
export interface Reloader extends Controls {
  /** Stops watching files and refuses further reloads. Resolves when a reload in progress has finished. */
  stop(): Promise<unknown>;
}

/**
 * Starts reloading the configuration on demand and whenever one of its files changes, one reload at a time. `apply`
 * must change nothing if it throws.
 */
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
      // A rejected configuration's files are watched too, because the fix may be a secret file that does not exist yet.
      stamps = Object.assign(new Map<string, string>(), { isReload: true });
      await apply(load(stamps));
      loadedAt = at;
      emit({ kind: 'reload', rejection: undefined });
      return undefined;
    } catch (error) {
      const { message } = error as Error;
      emit({ kind: 'reload', rejection: message });
      lastRejected = { at, mistakes: error instanceof ConfigError ? error.mistakes : [message] };
      return lastRejected;
    }
  }

  if (stamps.size > 0)
    emit({ kind: 'notice', level: 'info', message: `settings read from ${[...stamps.keys()].join(', ')}` });

  function reload(): Promise<Rejection | undefined> {
    latest = latest.then(attempt);
    return latest;
  }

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
