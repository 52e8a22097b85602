import type { LoadOptions } from '../config/load.js';
import { startGateway } from '../gateway.js';
import { closeOnSignal } from './signals.js';

export async function serve({ config }: { config?: string }, variables: LoadOptions): Promise<void> {
  const gateway = await startGateway({ ...variables, file: config, isDurableByDefault: true });
  process.on('SIGHUP', () => void gateway.reload());
  closeOnSignal(() => gateway.close());
}
