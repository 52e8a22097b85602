// `npm run dev`: runs the demo, and rebuilds and restarts it whenever a source file changes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, watch } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const SOURCE_FOLDERS = ['gateway', 'config'];
// Hidden files, backups and swap files come and go while someone edits.
const EDITOR_FILE = /^[.#]|~$|^\d+$/;
// One save, or one checkout, causes several events.
const DEBOUNCE_MS = 100;

const stopping = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stopping.abort());

/**
 * Resolves at the next change, or when this script is told to stop. It watches each folder on its own, because on Linux
 * Node 20's recursive watcher, which `node --watch-path` uses too, loses a file that an editor saves by replacing it.
 */
async function nextChange() {
  const subfolders = SOURCE_FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true, withFileTypes: true }),
  )
    .filter((entry) => entry.isDirectory())
    .map((entry) => join(entry.parentPath, entry.name));
  const watchers = [...SOURCE_FOLDERS, ...subfolders].map((folder) =>
    watch(folder, { signal: stopping.signal }),
  );
  await new Promise((resolve) => {
    for (const watcher of watchers) {
      watcher.on('change', (_event, name) => {
        if (!EDITOR_FILE.test(name)) resolve();
      });
      watcher.on('error', resolve).on('close', resolve);
    }
  });
  for (const watcher of watchers) watcher.close();
}

function runNode(...args) {
  const child = spawn(process.execPath, args, { stdio: 'inherit' });
  return { stop: () => child.kill(), exitCode: once(child, 'exit').then(([code]) => code) };
}

while (!stopping.signal.aborted) {
  // Watching begins before the build, so that a change during the build is not missed.
  const changed = nextChange();
  console.error('Building…');
  const isBuilt = (await runNode('scripts/set-up.js').exitCode) === 0;
  if (stopping.signal.aborted) break;
  if (!isBuilt) console.error('The build failed. It runs again when a file changes.');
  const demo = isBuilt ? runNode('dist/cli/main.js', 'demo') : undefined;
  await changed;
  demo?.stop();
  await Promise.all([demo?.exitCode, sleep(DEBOUNCE_MS)]);
}
