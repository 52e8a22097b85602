#!/usr/bin/env node
import { Command, InvalidArgumentError, Option } from 'commander';
import { findEnvFile, readEnvFile } from '../config/sources/env-file.js';
import { VERSION } from '../support/package.js';
import { printError } from './terminal/output.js';

// Each command is loaded when it runs, so that `serve` carries none of the others in memory.

const program = new Command('nmm-gateway')
  .description('A typed REST API in front of Motama NMM appliances, or any XML-RPC server.')
  .version(VERSION)
  .showHelpAfterError('Add --help for the options.');

const realEnv = { ...process.env };
let envFile: string | undefined;

/** Every command finds the file's variables in `process.env`. */
function takeEnvFile(command: Command): void {
  envFile = command.opts<{ env?: string }>().env ?? findEnvFile();
  if (envFile === undefined) return;
  const { variables, warnings } = readEnvFile(envFile, realEnv, new Map());
  Object.assign(process.env, variables);
  // `serve` reads the file again, as on each reload, and has a log for them.
  if (command.name() !== 'serve') for (const warning of warnings) printError(`Warning: ${warning}`);
}

function withConfig(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option('-c, --config <file>', 'a YAML or JSON config file')
    .option('--env <file>', 'a file of variables, in place of ./.env')
    .hook('preAction', takeEnvFile);
}

function withUpstream(name: string, description: string): Command {
  return withConfig(name, description).option('-u, --upstream <name>', 'an upstream other than the first');
}

function withLedger(name: string, description: string): Command {
  return withUpstream(name, description).option(
    '--ledger <path>',
    "the ledger's path, where an upstream has several",
  );
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('It must be a number from 0 to 65535.');
}

withConfig('serve', 'run the gateway').action(async (options: object) =>
  (await import('./serve.js')).serve(options, { env: realEnv, envFile }),
);

program
  .command('demo')
  .description('run the gateway in front of a simulated TVCaster')
  .action(async () => (await import('./demo.js')).demo());

program
  .command('simulate')
  .description('run the simulated TVCaster alone')
  .option('--host <address>', 'the address to listen on', '127.0.0.1')
  .option('--port <port>', 'the port, or 0 for a free one', parsePort, 8111)
  .action(async (options: object) => (await import('./simulate.js')).simulate(options));

withConfig(
  'check',
  'validate the settings, and print them less their secrets: all into a pipe, the changed ones on a terminal',
).action(async (options: object) => (await import('./check.js')).check(options, envFile));

withUpstream(
  'doctor',
  'check every upstream (DNS, TCP, TLS, login, introspection), and say how to cure what fails',
)
  .argument('[host]', 'a host name or URL, in place of the configured one')
  .action(async (host: string | undefined, options: object) =>
    (await import('./doctor/doctor.js')).doctor(host, options),
  );

withUpstream('discover', 'draft routes for the methods of a live server')
  .option('-o, --out <file>', 'write the draft to this file')
  .option('--force', 'overwrite that file if it exists')
  .action(async (options: object) => (await import('./discover/discover.js')).discover(options));

withUpstream('call', 'make one XML-RPC call')
  .argument('<method>', 'the name of the method')
  .argument('[args...]', 'its parameters, each as JSON or plain text')
  .option('--typed', 'print the result in the tagged form')
  .option('-v, --verbose', 'show the XML both ways')
  .action(async (method: string, args: string[], options: object) =>
    (await import('./call/call.js')).call(method, args, options),
  );

withLedger('apply', 'create the entries of a CSV, JSON or YAML file')
  .argument('<file>', 'the file of entries')
  .option('--dry-run', 'say what would be done, and send nothing')
  .action(async (file: string, options: object) => (await import('./ledger.js')).apply(file, options));

withLedger('restore', 'send every entry of the ledger again').action(async (options: object) =>
  (await import('./ledger.js')).restore(options),
);

withLedger('forget', 'remove an entry from the ledger, which stops nothing on the upstream')
  .argument('<key...>', 'the values of its key, such as 239.1.1.1 1234')
  .action(async (key: string[], options: object) => (await import('./ledger.js')).forget(key, options));

withLedger('list', 'print the entries of the ledger')
  .addOption(
    new Option('--format <format>', 'how to print them')
      .choices(['table', 'json', 'csv', 'm3u'])
      .default('table'),
  )
  .action(async (options: object) => (await import('./ledger.js')).list(options));

withConfig('openapi', 'print the OpenAPI document')
  .option('--discover', 'ask the upstreams for their methods, and include them')
  .action(async (options: object) => (await import('./openapi.js')).openapi(options));

// A reader such as `head` may leave early.
process.stdout.on('error', () => undefined);

try {
  await program.parseAsync();
} catch (error) {
  printError((error as Error).message);
  process.exitCode = 1;
}
