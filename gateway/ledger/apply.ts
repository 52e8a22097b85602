import { runDeclaredCall } from '../bridge/declared-call.js';
import { Problem, shuttingDownProblem, toProblem } from '../problems/problem.js';
import type { CallOptions } from '../upstream/upstream.js';
import { findDifferences } from './fields.js';
import type { Ledger, Source } from './ledger.js';
import { type Entry, mergeLabels, type Wish } from './record.js';
import { endingOf } from './recorded-calls.js';
import type { Result } from './settle.js';
import { bindWish, type BoundWish, inputOf } from './wishes.js';

export const FORECASTS = ['new', 'known', 'differs'] as const;

/** What became of one row or entry. */
export interface Report {
  result: Result | (typeof FORECASTS)[number];
  /** What the ledger holds. Where it holds nothing, what was asked for. */
  entry: Entry | Wish;
  problem?: Problem | undefined;
  /** The fields in which the entry is not as it was asked for. */
  differences?: string[];
}

export interface Run extends Pick<CallOptions, 'span' | 'isBackground'> {
  /** Asked before each call. Those that are left are reported as not sent. */
  shouldStop(): boolean | Promise<boolean>;
  onReport?(report: Report, total: number): void;
}

// These would fail for every row alike, and sixty wrong passwords in a row could lock an account.
const HOPELESS = new Set(['upstream-auth', 'upstream-tls']);

/** Says what `apply` would meet. It calls nobody and stores nothing. */
export async function forecast(ledger: Ledger, wishes: BoundWish[]): Promise<Report[]> {
  const known = await findKnown(ledger, wishes);
  return wishes.map((wish) => {
    const entry = known.get(wish.key);
    if (!entry) return { result: 'new', entry: asWished(wish) };
    const differences = findDifferences(ledger.spec, entry.fields, wish.fields);
    const relabelled = { ...entry, labels: mergeLabels(entry, wish.labels) };
    return { result: differences.length > 0 ? 'differs' : 'known', entry: relabelled, differences };
  });
}

export async function apply(ledger: Ledger, wishes: BoundWish[], run: Run): Promise<Report[]> {
  const known = await findKnown(ledger, wishes);
  return sendInTurn(ledger, wishes, 'file', run, (wish) => {
    // The upstream may take another spelling of a host for another destination, and stream to it twice.
    const spelt = ledger.spec.key.map(
      ({ name }) => [name, (known.get(wish.key) ?? wish).fields[name]!] as const,
    );
    const isRespelt = spelt.some(([name, value]) => value !== wish.fields[name]);
    return isRespelt
      ? { ...rebind(ledger, { ...wish.fields, ...Object.fromEntries(spelt) }), labels: wish.labels }
      : wish;
  });
}

export async function restore(ledger: Ledger, run: Run): Promise<Report[]> {
  return sendInTurn(ledger, await ledger.list(), 'entry', run, async ({ key }) => {
    // A long restore must not bring back what was changed or forgotten since it began.
    const entry = await ledger.get(key);
    return entry && { ...rebind(ledger, entry.fields), key, labels: {} };
  });
}

async function findKnown(ledger: Ledger, wishes: BoundWish[]): Promise<Map<string, Entry>> {
  const known = new Map((await ledger.list()).map((entry) => [entry.key, entry]));
  const total = known.size + wishes.filter(({ key }) => !known.has(key)).length;
  const limit = ledger.target.config.limits.ledgerEntries;
  if (total <= Math.max(limit, known.size)) return known;
  const detail = `These rows would make ${total} entries, and limits.ledgerEntries is ${limit}. Forget some entries, or raise it.`;
  throw new Problem('store-full', detail, { outcome: 'not-sent' });
}

function rebind({ spec, target }: Ledger, fields: Wish['fields']): BoundWish {
  return bindWish(spec, inputOf(fields), target.config.limits.nesting);
}

function asWished({ fields, labels }: Wish): Wish {
  return { fields, labels: mergeLabels(undefined, labels) };
}

/** One call at a time, so that other callers wait behind one row at most, and ids follow the rows. */
async function sendInTurn<Item extends Wish>(
  ledger: Ledger,
  items: readonly Item[],
  source: Source,
  run: Run,
  prepare: (item: Item) => BoundWish | undefined | Promise<BoundWish | undefined>,
): Promise<Report[]> {
  const reports: Report[] = [];
  let isStopped = false;
  let hopeless: Problem | undefined;
  for (const item of items) {
    let report: Report;
    try {
      if ((isStopped ||= await run.shouldStop())) throw shuttingDownProblem();
      const wish = await prepare(item);
      if (!wish) continue;
      report = await send(ledger, wish, source, run, hopeless);
      if (report.problem && HOPELESS.has(report.problem.code))
        hopeless ??= report.problem.withOutcome('not-sent');
    } catch (thrown) {
      report = {
        result: 'failed',
        entry: 'state' in item ? item : asWished(item),
        problem: toProblem(thrown),
      };
    }
    reports.push(report);
    if (!isStopped) run.onReport?.(report, items.length);
  }
  return reports;
}

/** Rejects only if nothing was sent. */
async function send(
  ledger: Ledger,
  wish: BoundWish,
  source: Source,
  run: Run,
  refusal: Problem | undefined,
): Promise<Report> {
  const { target, spec } = ledger;
  const attempt = ledger.newAttempt(wish);
  await ledger.begin(wish.key, attempt);
  const options = { span: run.span, isBackground: run.isBackground };
  const answer =
    refusal ?? (await runDeclaredCall(target, spec.operation, wish.call, options).catch(toProblem));
  try {
    const { result, entry } = await ledger.finish(wish.key, attempt, endingOf(spec, answer), source);
    const problem = answer instanceof Problem && result !== 'present' ? answer : undefined;
    return {
      result,
      entry: entry ?? asWished(wish),
      problem,
      differences: entry && findDifferences(spec, entry.fields, wish.fields),
    };
  } catch (thrown) {
    const { code, message } = toProblem(thrown);
    const problem = new Problem(code, `The upstream's answer could not be recorded. ${message}`, {
      outcome: 'unknown',
    });
    return { result: 'unknown', entry: asWished(wish), problem };
  }
}

/** The profile's rule for a conflict is a guess at the upstream's words, so a plain fault may be one. */
export function adviseRule(problem: Problem | undefined): string | undefined {
  if (problem?.code !== 'upstream-fault') return undefined;
  return 'Correct the row, or what the upstream complains of. Only if the fault means that the entry is there already, add a rule with its words to the upstream’s settings: faults: [{ match: "WORDS", status: 409 }]';
}
