import { randomUUID } from 'node:crypto';
import { chmodSync, linkSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';

/**
 * Writes a file through a temporary file, so that a gateway that watches it never sees half of it. Throws if the file
 * exists, unless `mayOverwrite` is set.
 */
export function writeAtomically(file: string, text: string, mayOverwrite: boolean): void {
  // A file that is replaced keeps its permissions, and a symbolic link keeps pointing at it.
  const mode = statSync(file, { throwIfNoEntry: false })?.mode;
  const target = mode === undefined ? file : realpathSync(file);
  const temporary = `${target}.${randomUUID()}.tmp`;
  try {
    writeFileSync(temporary, text, { flush: true, mode });
    if (mode !== undefined) chmodSync(temporary, mode);
    // Unlike a rename, a link fails if the name is taken.
    if (mayOverwrite) renameSync(temporary, target);
    else linkSync(temporary, file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const message =
      code === 'EEXIST'
        ? `${file} exists. Add --force to overwrite it.`
        : `Cannot write ${file}: ${code === 'ENOENT' ? 'its folder does not exist' : code}.`;
    throw new Error(message, { cause: error });
  } finally {
    rmSync(temporary, { force: true });
  }
}
