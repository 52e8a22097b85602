import { type SimulatorOptions, startSimulator } from '../simulator/server.js';
import { print, printError } from './terminal/output.js';
import { closeOnSignal } from './signals.js';

/** Runs the `simulate` command: starts a simulated TVCaster, and prints the variables that point a gateway at it. */
export async function simulate(options: SimulatorOptions): Promise<void> {
  const simulator = await startSimulator(options).catch((error: NodeJS.ErrnoException) => {
    throw new Error(
      `The simulator cannot listen (${error.code ?? error.message}). Choose another --host or --port.`,
    );
  });
  closeOnSignal(() => simulator.close());
  printError('A SIMULATED TVCaster is running. It sends no media. To reach it:');
  for (const [name, value] of Object.entries(simulator.env)) print(`export ${name}=${value}`);
}
