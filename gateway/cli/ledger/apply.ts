import { createReadStream } from 'node:fs';
import { extname } from 'node:path';
import { apply as applyPlan, planRows } from '../../ledger/calls/apply.js';
import { adviseMapping } from '../../ledger/files/header-problem.js';
import { type LedgerFile, readRows } from '../../ledger/files/read-file.js';
import type { LedgerSelection } from '../../ledger/ledger.js';
import { suggestAssumeRunning } from '../../ledger/attention/fault-advice.js';
import { planIdOf } from '../../ledger/planning/plan-id.js';
import { formatEntry, formatNameList } from '../../ledger/names.js';
import { isPutBack, type Plan } from '../../ledger/planning/plan.js';
import { withReservation } from '../../memory/budget.js';
import { Problem } from '../../problems/problem.js';
import { printError, printWarnings } from '../terminal/output.js';
import { noteOmittedUpstreams, warnOfIdentityMismatches } from './advice.js';
import { type LedgerOptions, withLedgers } from './open.js';
import { printCount, printLine, printReport, sendAndReport } from './reports.js';

interface ApplyCommandOptions extends LedgerOptions {
  dryRun?: boolean;
  prune?: boolean;
  force?: boolean;
  planId?: string;
  assumeRunning?: boolean;
  sheet?: string;
  column?: string[];
}

const MAX_FILE_BYTES = 16 * 2 ** 20;

const FORMATS: Record<string, LedgerFile['format']> = {
  '.csv': 'csv',
  '.tsv': 'csv',
  '.json': 'json',
  '.yaml': 'yaml',
  '.yml': 'yaml',
};

/** Runs the `apply` command: creates the entries that a file lists, or only prints the plan with `--dry-run`. */
export function apply(path: string, options: ApplyCommandOptions): Promise<void> {
  const name = path === '-' ? 'standard input' : path;
  return withLedgers(options, options.dryRun ? 'inspect' : 'write', async (chosen) => {
    const file = {
      bytes: await readBytes(path, name),
      format: FORMATS[extname(path).toLowerCase()],
      sheet: options.sheet,
      mappings: options.column,
    };
    const { selection, plan } = await planFile(file, chosen, options).catch((error: unknown) => {
      if (!(error instanceof Problem)) throw error;
      const details = error.extras.errors?.map(({ detail }) => detail) ?? [error.message];
      if (error.extras.header) details.push(adviseMapping(error.extras.header));
      throw new Error(`${details.map((detail) => `${name}: ${detail}`).join('\n')}\nNothing was sent.`, {
        cause: error,
      });
    });
    const { isSite } = selection;
    await warnOfIdentityMismatches(selection);
    printWarnings(plan.warnings);
    if (options.dryRun) printSteps(plan, isSite);
    else {
      const reports = await sendAndReport(isSite, (run) => applyPlan(selection.ledgers, plan, run));
      if (reports.some(({ result }) => result === 'occupied'))
        printError(suggestAssumeRunning('--assume-running'));
    }
    printAbsent(plan, isSite, options.dryRun);
    if (options.dryRun)
      printError(
        `This was a dry run: nothing was sent or stored. To apply exactly this plan, replace --dry-run with --plan-id ${planIdOf(plan)}`,
      );
    if (!isSite && !options.upstream)
      noteOmittedUpstreams(chosen, 'An "upstream" column applies a file to the site.');
  });
}

async function planFile(
  file: LedgerFile,
  chosen: LedgerSelection,
  options: ApplyCommandOptions,
): Promise<{ selection: LedgerSelection; plan: Plan }> {
  const possible = options.upstream ? chosen.ledgers : chosen.site;
  const specs = possible.map(({ spec }) => spec);
  const { rows, warnings, guess } = await withReservation((memory) =>
    readRows(file, specs, possible[0]!.config.limits, memory),
  );
  printWarnings(guess ? [guess, ...warnings] : warnings);
  const isSite = !options.upstream && rows.some(({ upstream }) => upstream);
  const selection = isSite ? { ...chosen, ledgers: chosen.site, isSite } : chosen;
  return { selection, plan: await planRows(selection, rows, options) };
}

/** Prints the rows that would change something. The others are only counted. */
function printSteps({ steps }: Plan, isSite: boolean): void {
  for (const step of steps) {
    if (step.result === 'known' && step.changes.length === 0 && !step.replaces) {
      if (isPutBack(step))
        printLine(
          'known',
          { ...step, ...step.entry },
          isSite,
          'It is moved from the list to stop back into the ledger.',
        );
    } else printReport(step, isSite);
  }
  printCount(steps);
}

/**
 * Prints the ledger's entries that are missing from the file. They matter because a row whose key was edited leaves its
 * old entry behind, which a restore would send again.
 */
function printAbsent({ absent, prune }: Plan, isSite: boolean, isDryRun = false): void {
  if (absent.length === 0) return;
  if (!prune)
    return printError(
      `Not in this file, and kept: ${formatNameList(absent, formatEntry)}. --prune or \`nmm-gateway forget\` removes an entry.`,
    );
  const advice = `Forgetting stops nothing: ${isDryRun ? 'you must then ' : ''}stop it on the upstream.`;
  for (const entry of absent)
    printLine(isDryRun ? 'absent' : 'pruned', entry, isSite, entry.state === 'failed' ? '' : advice);
}

async function readBytes(path: string, name: string): Promise<Buffer> {
  const stream: AsyncIterable<Buffer> = path === '-' ? process.stdin : createReadStream(path);
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of stream) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > MAX_FILE_BYTES) break;
    }
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw new Error(`Cannot read ${name}: ${code === 'ENOENT' ? 'there is no such file' : code}.`, { cause });
  }
  if (size > MAX_FILE_BYTES)
    throw new Error(`${name} is over ${MAX_FILE_BYTES / 2 ** 20} MiB, the limit for a file.`);
  return Buffer.concat(chunks);
}
