import { loadConfig, type LoadOptions } from '../config/load.js';
import { startGateway } from '../gateway.js';
import { listAddresses } from './addresses.js';
import { closeOnSignal } from './signals.js';
import { printError } from './terminal/output.js';

/** Runs the `serve` command: starts the gateway, which reloads on SIGHUP and shuts down on SIGTERM or SIGINT. */
export async function serve({ config }: { config?: string }, variables: LoadOptions): Promise<void> {
  const options = { ...variables, file: config };
  const gateway = await startGateway({ ...options, isDurableByDefault: true });
  process.on('SIGHUP', () => void gateway.reload());
  closeOnSignal(() => gateway.close());
  // The addresses are printed only for a person, so that the output of a service remains pure JSON.
  if (process.stderr.isTTY || process.env.npm_lifecycle_event === 'start')
    printError(['', ...listAddresses(gateway.url, loadConfig(options)), ''].join('\n'));
}
