import { existsSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../config/config.js';
import { chooseFolder, type StoreOptions } from './disk/choose-folder.js';
import { isDiskFull, lockFile, nearestExisting, storeFile } from './disk/data-folder.js';
import { openProcessClient } from './disk/process-client.js';
import { diskFullProblem } from './disk/problems.js';
import type { ClaimReply } from './shared-keys.js';
import { probeKeyStore } from './probe-keys.js';

/**
 * Tests the configured store with a real write and read, and returns the lines that `doctor` prints. It changes
 * nothing in the store. On failure it throws an Error that says how to fix the cause.
 */
export async function inspectStore(settings: Config['store'], options: StoreOptions = {}): Promise<string[]> {
  if (settings.redis)
    return (await import('./redis/inspect.js')).inspectRedis(settings.redis, settings.prefix);
  const choice = chooseFolder(settings, options);
  if (choice.folder === undefined)
    return [choice.warning ?? 'Idempotency-Keys and ledgers are kept in memory, and a restart forgets them.'];

  const file = storeFile(choice.folder);
  const nearest = nearestExisting(choice.folder);
  if (isDiskFull(nearest)) throw diskFullProblem(file);
  // The trial file goes on the store's own disk: that is the disk to test, and it may be the only writable one.
  const scratch = mkdtempSync(join(nearest, '.nmm-gateway-'));
  const scratchFile = storeFile(scratch);
  try {
    await tryNewFile(scratchFile);
    const where = `Idempotency-Keys and ledgers are kept on disk, in ${choice.folder}.`;
    if (!existsSync(file)) return [where, 'The store will be made there at the first start.'];
    await checkRecords(file, scratchFile);
    return [where, 'Every record passes its check.'];
  } catch (cause) {
    const message = (cause as Error).message.replace(scratchFile, () => file).replace(scratch, () => nearest);
    throw new Error(message, { cause });
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

async function tryNewFile(file: string): Promise<void> {
  const client = await openProcessClient(file, 'create');
  try {
    await probeKeyStore({
      claim: (lease) => client.call(['claim', lease]) as Promise<ClaimReply>,
      release: (lease) => client.call(['release', lease]),
    });
  } finally {
    await client.close();
    for (const path of [file, lockFile(file)]) rmSync(path, { force: true });
  }
}

async function checkRecords(file: string, alias: string): Promise<void> {
  // If nobody uses the file, LMDB would leave a lock beside it that might belong to the wrong user.
  const needsAlias = !existsSync(lockFile(file)) && process.platform !== 'win32';
  if (needsAlias) symlinkSync(file, alias);
  await (await openProcessClient(needsAlias ? alias : file, 'inspect')).close();
}
