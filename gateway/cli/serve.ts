import { startGateway } from '../gateway.js';
import { closeOnSignal } from './signals.js';

export async function serve({ config }: { config?: string }): Promise<void> {
  const gateway = await startGateway({ file: config, isDurableByDefault: true });
  process.on('SIGHUP', () => void gateway.reload());
  closeOnSignal(() => gateway.close());
}
