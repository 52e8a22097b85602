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

/** Every command finds the file's variables in `process.env`. */
function takeEnvFile(command: Command): void {
  envFile = command.opts<{ env?: string }>().env ?? findEnvFile();
  if (envFile === undefined) return;
  const { variables, warnings } = readEnvFile(envFile, realEnv, new Map());
  Object.assign(process.env, variables);
  // `serve` reads the file again, as on each reload, and has a log for them.
  if (command.name() !== 'serve') printWarnings(warnings);
}

function configCommand(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option('-c, --config <file>', 'a YAML or JSON config file')
    .option('--env <file>', 'a file of variables, in place of ./.env')
    .hook('preAction', takeEnvFile);
}

function upstreamCommand(name: string, description: string): Command {
  return configCommand(name, description).option('-u, --upstream <name>', 'an upstream other than the first');
}

function ledgerCommand(name: string, description: string): Command {
  return upstreamCommand(name, description)
    .option('--ledger <path>', "the ledger's path, where an upstream has several")
    .hook('preAction', async () => (await import('../store/disk/start-process.js')).startAhead());
}

function siteCommand(name: string, description: string): Command {
  return ledgerCommand(name, description).option('--all', 'every upstream that has the ledger');
}

/** Loads a command when it runs, so that none waits for the others, and `serve` does not carry them in memory. */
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
  .description('run the simulated TVCaster alone')
  .option('--host <address>', 'the address to listen on', '127.0.0.1')
  .option('--port <port>', 'the port, or 0 for a free one', parsePort, 8111)
  .action(lazily(async () => (await import('./simulate.js')).simulate));

configCommand(
  'check',
  'validate the settings, and print them less their secrets: all into a pipe, the changed ones on a terminal',
).action(async (options: object) => (await import('./check.js')).check(options, envFile));

upstreamCommand(
  'doctor',
  'check every upstream (DNS, TCP, TLS, login, introspection, GET routes), and say how to fix what fails',
)
  .argument('[host]', 'a host name or URL, in place of the configured one')
  .option('--no-calls', 'do not call the GET routes')
  .action(lazily(async () => (await import('./doctor/doctor.js')).doctor));

upstreamCommand('discover', 'draft routes for the methods of a live server')
  .option('-o, --out <file>', 'write the draft to this file')
  .option('--force', 'overwrite that file if it exists')
  .action(lazily(async () => (await import('./discover/discover.js')).discover));

upstreamCommand('call', 'make one XML-RPC call, and optionally draft a route from it')
  .argument('<method>', 'the name of the method')
  .argument('[args...]', 'its parameters as JSON or plain text; @user, @password and @session are the login')
  .option('--typed', 'print the result in the tagged form')
  .option('-v, --verbose', 'show the XML both ways')
  .option('--draft <route>', "draft a typed route, such as 'GET /items', from this call and its reply")
  .option('-o, --out <file>', 'add the drafted route to this profile, which is created if needed')
  .option('--force', 'replace the route if the profile has it already')
  .action(lazily(async () => (await import('./call/call.js')).call));

ledgerCommand('apply', 'create the entries listed in a workbook, or in a CSV, JSON or YAML file')
  .argument('<file>', 'the file, or - for standard input')
  .option('--dry-run', 'print the plan, and send nothing')
  .option('--plan-id <id>', 'apply only if the plan is still the one that the dry run printed with this id')
  .option('--assume-running', 'where the upstream says that something exists, record that the row is running')
  .option('--prune', 'forget the entries that the file lacks')
  .option('--force', 'let --prune forget over 30% of a ledger')
  .option('--sheet <name>', 'the sheet to read, if it is hidden or several have the header')
  .option(
    '--column <heading=column>',
    "read one of the file's headings as this column, or ignore it with 'heading='; can be repeated",
    (mapping, earlier: string[] = []) => [...earlier, mapping],
  )
  .action(lazily(async () => (await import('./ledger/apply.js')).apply));

siteCommand('restore', 'send what each entry wants').action(
  lazily(async () => (await import('./ledger/restore.js')).restore),
);

ledgerCommand('forget', 'remove an entry from the ledger, which stops nothing on the upstream')
  .argument('<key...>', 'its key, such as 239.1.1.1:1234, or a name that only it has')
  .option('--stopped', 'record that a forgotten entry has been stopped, which takes it off the list to stop')
  .action(lazily(async () => (await import('./ledger/forget.js')).forget));

siteCommand('list', 'print the entries of the ledger, and what needs attention')
  .option('--check', 'print only what needs attention, and exit with status 1 if anything does')
  .addOption(
    formatOption('how to print them', ...EXPORT_FORMATS.map(({ extension }) => extension)).default('table'),
  )
  .action(lazily(async () => (await import('./ledger/list.js')).list));

siteCommand('history', 'print what has happened to the ledger, newest first')
  .addOption(formatOption('by default a table on a terminal, and JSON in a pipe'))
  .action(lazily(async () => (await import('./ledger/history.js')).history));

ledgerCommand('adopt', 'give an upstream the ledger that it had under another name and address')
  .argument('[from]', 'that name or address, where there are several')
  .addOption(
    new Option(
      '--by <what>',
      'where names and addresses point to different ledgers, let this decide',
    ).choices(['name', 'address']),
  )
  .option('--force', 'adopt a ledger even if a running gateway is using it')
  .action(lazily(async () => (await import('./ledger/adopt.js')).adopt));

configCommand('openapi', 'print the OpenAPI document')
  .option('--discover', 'ask the upstreams for their methods, and include them')
  .option('--declared', 'only the declared routes and ledgers')
  .action(lazily(async () => (await import('./openapi.js')).openapi));

// A reader such as `head` may leave early.
process.stdout.on('error', () => undefined);

try {
  await program.parseAsync();
} catch (error) {
  printError((error as Error).message);
  process.exitCode = 1;
}
