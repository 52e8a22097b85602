import { readFileSync } from 'node:fs';
import { loadConfig } from '../config/load.js';
import { startGateway } from '../gateway.js';
import { startSimulator } from '../simulator/server.js';
import { packagePath } from '../support/package.js';
import { listAddresses } from './addresses.js';
import { printError } from './terminal/output.js';
import { closeOnSignal } from './signals.js';

/** Runs the `demo` command: starts a simulated TVCaster, and a gateway in front of it. */
export async function demo(): Promise<void> {
  const simulator = await startSimulator();
  // Settings for a real appliance must not reach the demo.
  const otherVariables = Object.entries(process.env).filter(([name]) => !name.startsWith('NMM_'));
  const env = { ...Object.fromEntries(otherVariables), ...simulator.env };
  const options = { file: packagePath('config/demo.yaml'), env };
  const gateway = await startGateway(options).catch(async (error: unknown) => {
    await simulator.close();
    throw error;
  });
  closeOnSignal(() => gateway.close());
  const config = loadConfig(options);
  // A persistent store may belong to a real site, which must not get the demo's made-up channels.
  const isInMemory = !config.store.redis && (config.store.dir ?? 'none') === 'none';
  if (isInMemory)
    await addChannels(gateway.url).catch(() => printError('The demo starts without its channels.'));
  printError(
    [
      '',
      'This is a demo: the appliance is SIMULATED, and no media is sent.',
      ...listAddresses(gateway.url, config),
      'Stop it with Ctrl-C. For a real appliance, run `nmm-gateway doctor HOST`.',
      '',
    ].join('\n'),
  );
}

/** Uploads the sample line-up, so that the page has something to show. */
async function addChannels(url: string): Promise<void> {
  const { GATEWAY_API_KEYS: keys = '', GATEWAY_API_KEYS_FILE: keysFile } = process.env;
  const key = /[^,\s]+/.exec(keysFile ? readFileSync(keysFile, 'utf8') : keys)?.[0];
  const response = await fetch(`${url}/lineup`, {
    method: 'POST',
    headers: { 'Content-Type': 'text/csv', ...(key && { 'X-API-Key': key }) },
    body: readFileSync(packagePath('config/lineup.csv')),
  });
  const body = await response.text();
  if (!response.ok) throw new Error(body);
}
