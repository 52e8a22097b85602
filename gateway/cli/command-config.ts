import type { Config } from '../config/config.js';
import { loadConfig, type LoadOptions } from '../config/load.js';
import { memoryBudget } from '../memory/budget.js';

/**
 * Loads the configuration for a command that calls an upstream or reads a ledger. Such a command has a memory budget as
 * a gateway does, so this also applies `limits.memoryBytes` to the process.
 */
export function loadCommandConfig(options: LoadOptions): Config {
  const config = loadConfig(options);
  memoryBudget.configure(process, config.limits.memoryBytes);
  return config;
}
