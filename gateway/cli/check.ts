import { isDeepStrictEqual } from 'node:util';
import { stringify } from 'yaml';
import type { Config } from '../config/config.js';
import { loadConfig } from '../config/load.js';
import { isObject, type JsonObject } from '../support/json.js';
import { inspectLedgers } from './ledger/inspect.js';
import { print, printError, printWarnings } from './terminal/output.js';

/**
 * Runs the `check` command: validates the configuration and prints it with secrets redacted. A terminal gets a summary,
 * and a pipe gets every setting.
 */
export async function check(options: { config?: string }, envFile?: string): Promise<void> {
  const config = loadConfig({ file: options.config, isStrict: true });
  if (process.stdout.isTTY) print(summarise(config, envFile));
  else print(stringify(config.redacted, { aliasDuplicateObjects: false }).trimEnd());
  printWarnings([...config.warnings, ...(await inspectLedgers(config, false))]);
  printError('The configuration is valid.');
}

/** Returns a summary for a person to read: the settings that differ from their defaults, and a line for each route. */
function summarise(config: Config, envFile: string | undefined): string {
  const { upstreams, ...settings } = config.redacted;
  const { upstreams: defaultUpstreams, ...defaults } = loadConfig({ env: { NMM_URL: 'localhost' } }).redacted;
  const summaries = config.upstreams.map(({ name, operations }): [string, object] => {
    const { faults, ...shown } = upstreams[name]!;
    const rules = (faults as JsonObject[]).length;
    const routes = operations.map(({ verb, path, method }) => `${verb} ${path} calls ${method}`);
    return [
      name,
      {
        url: shown.url,
        ...differences({ ...shown, routes }, { ...defaultUpstreams.default, routes: [] }),
        ...(rules > 0 && { faults: rules === 1 ? '1 rule' : `${rules} rules` }),
      },
    ];
  });
  const summary = {
    ...differences(settings, defaults),
    upstreams: Object.fromEntries(summaries),
  };
  return [
    ...(envFile === undefined ? [] : [`# With the variables of ${envFile}.`]),
    '# What differs from the defaults, and the routes. Add `| cat` to see every setting.',
    stringify(summary, { aliasDuplicateObjects: false, lineWidth: 0 }),
  ].join('\n');
}

function differences(settings: JsonObject, defaults: JsonObject): JsonObject {
  const changed = Object.entries(settings).filter(([key, value]) => !isDeepStrictEqual(value, defaults[key]));
  return Object.fromEntries(
    changed.map(([key, value]) => {
      const defaultValue = defaults[key];
      return [key, isObject(value) && isObject(defaultValue) ? differences(value, defaultValue) : value];
    }),
  );
}
