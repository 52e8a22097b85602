import { mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { stringify } from 'yaml';

export const projectPath = (path = '') => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** A folder that lasts for one test. `write` takes text, bytes, or an object to save as YAML. */
export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), 'nmm-gateway-'));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  return {
    path,
    write(name, content) {
      const file = join(path, name);
      writeFileSync(
        `${file}.new`,
        typeof content === 'string' || Buffer.isBuffer(content) ? content : stringify(content),
      );
      renameSync(`${file}.new`, file);
      return file;
    },
  };
}
