#!/usr/bin/env node
import { Command, InvalidArgumentError, Option } from 'commander';
import { findEnvFile, readEnvFile } from '../config/sources/env-file.js';
import { EXPORT_FORMATS } from '../ledger/export-formats.js';
import { VERSION } from '../support/package.js';
import { printError, printWarnings } from './terminal/output.js';

const program = new Command('nmm-gateway')
  .description('A typed REST API in front of Motama NMM appliances, or any XML-RPC server.')
  .version(VERSION)
  .showHelpAfterError('Add --help for the options.');

const realEnv = { ...process.env };
let envFile: string | undefined;

/** Copies the variables of `.env`, or of the `--env` file, into `process.env`, where every command reads them. */
function loadEnvFile(command: Command): void {
  envFile = command.opts<{ env?: string }>().env ?? findEnvFile();
  if (envFile === undefined) return;
  const { variables, warnings } = readEnvFile(envFile, realEnv, new Map());
  Object.assign(process.env, variables);
  // `serve` reads the file again, at start and on each reload, and writes the warnings to its log.
  if (command.name() !== 'serve') printWarnings(warnings);
}

function configCommand(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option('-c, --config <file>', 'read the settings from this YAML or JSON file')
    .option('--env <file>', 'read environment variables from this file instead of ./.env')
    .hook('preAction', loadEnvFile);
}

function upstreamCommand(name: string, description: string): Command {
  return configCommand(name, description).option(
    '-u, --upstream <name>',
    'use this upstream instead of the first',
  );
}

function ledgerCommand(name: string, description: string): Command {
  return upstreamCommand(name, description)
    .option('--ledger <path>', 'use the ledger at this path, if the upstream has several')
    .hook('preAction', async () => (await import('../store/disk/start-process.js')).startAhead());
}

function siteCommand(name: string, description: string): Command {
  return ledgerCommand(name, description).option('--all', 'include every upstream that has the ledger');
}

/** Imports a command only when it runs, which keeps start-up fast and the other commands out of `serve`'s memory. */
function lazily<Args extends unknown[]>(
  load: () => Promise<(...args: Args) => Promise<void>>,
): (...args: Args) => Promise<void> {
  return async (...args) => (await load())(...args);
}

function formatOption(description: string, ...others: string[]): Option {
  return new Option('--format <format>', description).choices(['table', 'json', ...others]);
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('It must be a number from 0 to 65535.');
}

configCommand('serve', 'run the gateway').action(async (options: object) =>
  (await import('./serve.js')).serve(options, { env: realEnv, envFile }),
);

program
  .command('demo')
  .description('run the gateway in front of a simulated TVCaster')
  .action(lazily(async () => (await import('./demo.js')).demo));

program
  .command('simulate')
  .description('run the simulated TVCaster without a gateway')
  .option('--host <address>', 'the address to listen on', '127.0.0.1')
  .option('--port <port>', 'the port to listen on, or 0 for any free port', parsePort, 8111)
  .action(lazily(async () => (await import('./simulate.js')).simulate));

configCommand(
  'check',
  'validate the settings and print them with secrets redacted (on a terminal, only those that differ from the defaults)',
).action(async (options: object) => (await import('./check.js')).check(options, envFile));

upstreamCommand(
  'doctor',
  'check every upstream (DNS, TCP, TLS, login, introspection, GET routes), and say how to fix what fails',
)
  .argument('[host]', 'a host name or URL to check instead of the configured one')
  .option('--no-calls', 'do not call the GET routes')
  .action(lazily(async () => (await import('./doctor/doctor.js')).doctor));

upstreamCommand('discover', 'draft routes for the methods of a live server')
  .option('-o, --out <file>', 'write the draft to this file')
  .option('--force', 'overwrite the --out file if it exists')
  .action(lazily(async () => (await import('./discover/discover.js')).discover));

upstreamCommand('call', 'make one XML-RPC call, and optionally draft a route from it')
  .argument('<method>', 'the name of the method')
  .argument(
    '[args...]',
    'the parameters, as JSON or plain text; @session, and with --draft also @user and @password, stand for the configured login',
  )
  .option('--typed', 'print the result with XML-RPC type tags, such as {"$double": 2}')
  .option('-v, --verbose', 'print the XML of the request and the reply')
  .option('--draft <route>', "draft a typed route, such as 'GET /items', from this call and its reply")
  .option('-o, --out <file>', 'add the drafted route to this profile file, which is created if needed')
  .option('--force', 'replace the route if the profile has it already')
  .action(lazily(async () => (await import('./call/call.js')).call));

ledgerCommand(
  'apply',
  'create the entries (such as streams) listed in a workbook, or in a CSV, JSON or YAML file',
)
  .argument('<file>', 'the file, or - for standard input')
  .option('--dry-run', 'print the planned changes, without sending or storing anything')
  .option('--plan-id <id>', 'apply only if the plan has not changed since the dry run that printed this id')
  .option(
    '--assume-running',
    "if the upstream replies that a row's entry already exists, record it as running with the row's values",
  )
  .option('--prune', 'forget the ledger entries that are not in the file')
  .option('--force', 'allow --prune to forget more than 30% of a ledger')
  .option(
    '--sheet <name>',
    'the sheet to read; needed if it is hidden, or if several sheets have the expected header',
  )
  .option(
    '--column <heading=column>',
    "map a heading in the file to a ledger column, or ignore it with 'heading='; can be repeated",
    (mapping, earlier: string[] = []) => [...earlier, mapping],
  )
  .action(lazily(async () => (await import('./ledger/apply.js')).apply));

siteCommand(
  'restore',
  'send every entry of the ledger to the upstream again, for example after a reboot',
).action(lazily(async () => (await import('./ledger/restore.js')).restore));

ledgerCommand('forget', 'remove an entry from the ledger; this does not stop it on the upstream')
  .argument('<key...>', "the entry's key, such as 239.1.1.1:1234, or its name if that is unique")
  .option(
    '--stopped',
    'record that a forgotten entry has been stopped on the upstream, so that it is no longer listed as "to stop"',
  )
  .action(lazily(async () => (await import('./ledger/forget.js')).forget));

siteCommand('list', 'print the entries of the ledger, and what needs attention')
  .option('--check', 'print only what needs attention, and exit with status 1 if anything does')
  .addOption(
    formatOption('the output format', ...EXPORT_FORMATS.map(({ extension }) => extension)).default('table'),
  )
  .action(lazily(async () => (await import('./ledger/list.js')).list));

siteCommand('history', 'print the history of the ledger, newest first')
  .addOption(formatOption('the output format (default: table on a terminal, json otherwise)'))
  .action(lazily(async () => (await import('./ledger/history.js')).history));

ledgerCommand(
  'adopt',
  'reconnect an upstream to its stored ledger after both its name and its address have changed',
)
  .argument('[from]', 'the previous name or address; needed if several ledgers belong to no upstream')
  .addOption(
    new Option(
      '--by <what>',
      'whether the name or the address decides, if the two point to different ledgers',
    ).choices(['name', 'address']),
  )
  .option('--force', 'adopt a ledger even if a running gateway is using it')
  .action(lazily(async () => (await import('./ledger/adopt.js')).adopt));

configCommand('openapi', 'print the OpenAPI document')
  .option('--discover', 'ask the upstreams for their methods, and include them')
  .option('--declared', 'include only the declared routes and ledgers')
  .action(lazily(async () => (await import('./openapi.js')).openapi));

// Ignore a broken pipe, since a reader such as `head` may exit before the output ends.
process.stdout.on('error', () => undefined);

try {
  await program.parseAsync();
} catch (error) {
  printError((error as Error).message);
  process.exitCode = 1;
}
