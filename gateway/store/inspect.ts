import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Config } from '../config/config.js';
import { readRedisUrl } from '../config/schema/redis-url.js';
import { formatAuthority } from '../support/hosts.js';
import { waitAtMost } from '../support/time.js';
import { chooseFolder, type StoreOptions } from './disk/choose-folder.js';
import { isDiskFull, lockFile, storeFile } from './disk/data-folder.js';
import { openDiskLink } from './disk/link.js';
import { diskFullProblem } from './disk/problems.js';

const CONNECT_MS = 5000;

/** Lines for `doctor`. Throws an Error that holds the cure if the store is unusable. It changes nothing. */
export async function inspectStore(settings: Config['store'], options: StoreOptions = {}): Promise<string[]> {
  if (settings.redis) return inspectRedis(settings.redis);
  const choice = chooseFolder(settings, options);
  if (choice.folder === undefined)
    return [choice.warning ?? 'Idempotency-Keys and ledgers are kept in memory, and a restart forgets them.'];

  const file = storeFile(choice.folder);
  const where = `Idempotency-Keys and ledgers are kept on disk, in ${choice.folder}.`;
  if (isDiskFull(choice.folder)) throw diskFullProblem(file);
  if (!existsSync(file)) return [where, 'The store will be made there at the first start.'];
  await checkFile(file);
  return [where, 'Every record passes its check.'];
}

async function checkFile(file: string): Promise<void> {
  const check = async (path: string): Promise<void> => (await openDiskLink(path, 'inspect')).close();
  if (existsSync(lockFile(file)) || process.platform === 'win32') return check(file);
  // Nobody uses the file, and LMDB would leave a lock beside it that might belong to the wrong user.
  const scratch = mkdtempSync(join(tmpdir(), 'nmm-gateway-'));
  const alias = storeFile(scratch);
  try {
    symlinkSync(file, alias);
    await check(alias);
  } catch (cause) {
    throw new Error(
      (cause as Error).message.replace(alias, () => file),
      { cause },
    );
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

async function inspectRedis(url: string): Promise<string[]> {
  const { createRedisClient, readEviction, redisProblem } = await import('./redis/client.js');
  const { host, port, path, db, tls } = readRedisUrl(url);
  const where = `${path ?? formatAuthority(host, port)}, database ${db}${tls ? ', over TLS' : ''}`;
  const client = createRedisClient(url).on('error', () => undefined);
  try {
    if (!(await waitAtMost(CONNECT_MS, once(client, 'ready')))) throw new Error('timed out');
    await client.eval('return 1', 0);
    const info = await client.info().catch(() => '');
    if (/^role:slave/m.test(info)) throw new Error('READONLY');
    if (isOutOfMemory(info)) throw new Error('OOM');
    return [
      `Idempotency-Keys and ledgers are kept in Redis, at ${where}.`,
      (await readEviction(client)).message,
    ];
  } catch (error) {
    // eslint-disable-next-line preserve-caught-error -- It may hold the login's command.
    throw new Error(`${redisProblem(error as Error).message} Check store.redis, and the Redis at ${where}.`);
  } finally {
    client.disconnect();
  }
}

function isOutOfMemory(info: string): boolean {
  const numberOf = (name: string): number => Number(new RegExp(`^${name}:(\\d+)`, 'm').exec(info)?.[1]);
  const limit = numberOf('maxmemory');
  return info.includes('maxmemory_policy:noeviction') && limit > 0 && numberOf('used_memory') > limit;
}
