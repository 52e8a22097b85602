import { stringify } from 'yaml';
import { loadConfig } from '../config/load.js';
import { print, printError } from './output.js';

export function check(options: { config?: string }): void {
  const config = loadConfig({ file: options.config });
  print(stringify(config.redacted, { aliasDuplicateObjects: false }).trimEnd());
  for (const warning of config.warnings) printError(`Warning: ${warning}`);
  printError('The configuration is valid.');
}
