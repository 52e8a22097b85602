import { startGateway } from '../gateway.js';
import { startSimulator } from '../simulator/server.js';
import { packagePath } from '../support/package.js';
import { printError } from './terminal/output.js';
import { closeOnSignal } from './signals.js';

export async function demo(): Promise<void> {
  const simulator = await startSimulator();
  // Settings for a real appliance must not reach the demo.
  const ownSettings = Object.entries(process.env).filter(([name]) => !name.startsWith('NMM_'));
  const env = { ...Object.fromEntries(ownSettings), ...simulator.env };
  const gateway = await startGateway({ file: packagePath('config/demo.yaml'), env }).catch(
    async (error: unknown) => {
      await simulator.close();
      throw error;
    },
  );
  closeOnSignal(() => gateway.close());
  printError(
    [
      '',
      'This is a demo: the appliance is SIMULATED, and no media is sent.',
      `Try it at ${gateway.url}/docs, and stop it with Ctrl-C.`,
      'For a real appliance, run `nmm-gateway doctor HOST`.',
      '',
    ].join('\n'),
  );
}
