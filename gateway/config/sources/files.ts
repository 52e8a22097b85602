import { readFileSync, statSync } from 'node:fs';
import { decodeWithBom } from '../../xmlrpc/charset.js';
import { isPipe, readPipe } from './pipes.js';

/**
 * The files that a config was loaded from, each with its `stampOf` value from just before it was read. A later change
 * of stamp means that the config needs reloading.
 */
export type FileStamps = Map<string, string> & { isReload?: boolean };

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EACCES: 'permission is denied',
  EISDIR: 'it is a directory',
  ENXIO: 'it is a socket, or a device that is absent',
};

/**
 * Returns a string that changes whenever the file does, made from its inode, size and times. It follows symlinks, so it
 * detects when Kubernetes swaps a mounted secret.
 */
export function stampOf(path: string): string {
  try {
    const stats = statSync(path);
    const { ino, size, mtimeMs, ctimeMs } = stats;
    return isPipe(stats) ? 'pipe' : `${ino}:${size}:${mtimeMs}:${ctimeMs}`;
  } catch {
    return 'missing';
  }
}

/**
 * Reads a UTF-8 or UTF-16 file, with or without a BOM, and records it in `stamps`. Throws an Error whose message is
 * meant for the user.
 */
export function readText(path: string, stamps: FileStamps): string {
  stamps.set(path, stampOf(path));
  let bytes: Buffer;
  try {
    const stats = statSync(path);
    bytes = isPipe(stats) ? readPipe(path, stats, !stamps.isReload) : readFileSync(path);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new Error(`Cannot read ${path}: ${code ? (CAUSES[code] ?? code) : message}.`, { cause: error });
  }
  const text = decodeWithBom(bytes);
  if (text !== undefined) return text;
  const lenient = bytes.toString();
  const line = lenient.slice(0, lenient.indexOf('\uFFFD')).split('\n').length;
  throw new Error(`${path}:${line}: The text is neither UTF-8 nor UTF-16. Save the file as UTF-8.`);
}

/**
 * Reads a secret from a file, without the final line ending that editors and `echo` add. Spaces are preserved, since
 * they may be part of the secret.
 */
export function readSecret(path: string, stamps: FileStamps): string {
  const secret = readText(path, stamps).replace(/[\r\n]+$/, '');
  if (secret === '') throw new Error(`${path} is empty.`);
  return secret;
}
