import { existsSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../config/config.js';
import { chooseFolder, type StoreOptions } from './disk/choose-folder.js';
import { isDiskFull, lockFile, nearestExisting, storeFile } from './disk/data-folder.js';
import { openHolder } from './disk/holder.js';
import { diskFullProblem } from './disk/problems.js';
import type { ClaimReply } from './shared-keys.js';
import { tryKey } from './try-key.js';

/** Lines for `doctor`, after a real write and read. Throws an Error that holds the cure. It leaves all as it was. */
export async function inspectStore(settings: Config['store'], options: StoreOptions = {}): Promise<string[]> {
  if (settings.redis)
    return (await import('./redis/inspect.js')).inspectRedis(settings.redis, settings.prefix);
  const choice = chooseFolder(settings, options);
  if (choice.folder === undefined)
    return [choice.warning ?? 'Idempotency-Keys and ledgers are kept in memory, and a restart forgets them.'];

  const file = storeFile(choice.folder);
  const nearest = nearestExisting(choice.folder);
  if (isDiskFull(nearest)) throw diskFullProblem(file);
  // On the store's own disk, which is the one to try, and may be the only one that can be written.
  const scratch = mkdtempSync(join(nearest, '.nmm-gateway-'));
  const standIn = storeFile(scratch);
  try {
    await tryNewFile(standIn);
    const where = `Idempotency-Keys and ledgers are kept on disk, in ${choice.folder}.`;
    if (!existsSync(file)) return [where, 'The store will be made there at the first start.'];
    await checkRecords(file, standIn);
    return [where, 'Every record passes its check.'];
  } catch (cause) {
    const message = (cause as Error).message.replace(standIn, () => file).replace(scratch, () => nearest);
    throw new Error(message, { cause });
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

async function tryNewFile(file: string): Promise<void> {
  const holder = await openHolder(file, 'create');
  try {
    await tryKey({
      claim: (lease) => holder.call(['claim', lease]) as Promise<ClaimReply>,
      release: (lease) => holder.call(['release', lease]),
    });
  } finally {
    await holder.close();
    for (const path of [file, lockFile(file)]) rmSync(path, { force: true });
  }
}

async function checkRecords(file: string, alias: string): Promise<void> {
  // If nobody uses the file, LMDB would leave a lock beside it that might belong to the wrong user.
  const needsAlias = !existsSync(lockFile(file)) && process.platform !== 'win32';
  if (needsAlias) symlinkSync(file, alias);
  await (await openHolder(needsAlias ? alias : file, 'inspect')).close();
}
